from contracts.access import Ability, require
from contracts.domain.errors import BadInputError
from contracts.events import Change, announce, changing, register_action
from planning.models import Plan
from review.models import SignOff, User
from review.selectors import obstacles

_ACTIONS = {
    SignOff.Step.APPROVED: register_action("plan.approved", "Plan approved"),
    SignOff.Step.RELEASED: register_action("plan.released", "Plan released"),
}


def approve_plan(*, plan: Plan, actor: User, note: str = "") -> SignOff:
    return _sign_off(plan, SignOff.Step.APPROVED, actor, note)


def release_plan(*, plan: Plan, actor: User, note: str = "") -> SignOff:
    return _sign_off(plan, SignOff.Step.RELEASED, actor, note)


def _sign_off(plan: Plan, step: SignOff.Step, actor: User, note: str) -> SignOff:
    require(actor, Ability.RELEASE)
    with changing():
        if earlier := plan.sign_offs.filter(step=step).first():
            return earlier
        if found := obstacles(plan, step):
            raise BadInputError(" ".join(found))
        announce(
            Change(
                action=_ACTIONS[step],
                actor=actor,
                subject=str(plan),
                plan=plan.pk,
                after={"cost": str(plan.cost.total)},
                reason=note,
            )
        )
        return SignOff.objects.create(plan=plan, step=step, by=actor, note=note)
