from contracts.domain.wording import counted
from contracts.models import Document, Job
from planning.models import Plan
from planning.selectors import latest_verification, why_stale
from review.models import SignOff, Task
from review.selectors.inputs import current_revision


def obstacles(plan: Plan, step: SignOff.Step) -> list[str]:
    """Why this plan cannot take this step now. Empty if it can."""
    if plan.run.is_what_if:
        return ["A what-if can never be approved or released."]
    if unsettled := _unsettled():
        return [unsettled]
    found = [why_stale(plan, latest_verification())]
    if step is SignOff.Step.RELEASED:
        if not plan.sign_offs.filter(step=SignOff.Step.APPROVED).exists():
            found.append("The plan has not been approved.")
        if holding := Task.objects.filter(state=Task.State.OPEN, holds_release=True).count():
            found.append(f"{counted(holding, 'open question')} must be answered before release.")
    return [obstacle for obstacle in found if obstacle]


def is_released(plan: Plan) -> bool:
    return plan.sign_offs.filter(step=SignOff.Step.RELEASED).exists()


def why_not_to_order(plan: Plan) -> str:
    """Blank if its orders may leave. New data alone is no bar: placing them changes the data."""
    if not is_released(plan):
        return "Orders can be downloaded once the plan is released."
    verification = latest_verification()
    if verification and plan.terms_basis != verification.terms_basis:
        return "The terms have changed since this plan was made, so run and release a new one."
    return _unsettled()


def _unsettled() -> str:
    """Why we cannot yet say what the terms on file are."""
    if Document.objects.being_read().exists():
        return "A document is still being read."
    verification = latest_verification()
    if verification and verification.revision >= current_revision():
        return ""
    if Job.objects.filter(state__in=Job.UNFINISHED).exists():
        return "The latest changes are still being verified."
    return "The latest changes could not be verified. An admin can see why, and try again."
