"""A person's doubt about a term that the verifier accepted."""

from contracts.domain.questions import Candidate, Confirm, Question, QuestionKind, Reject, SetTerm
from contracts.domain.standing import Standing
from contracts.domain.wording import FIELD_NAMES, describe
from contracts.verification.answers import KINDS_OF_FIELD, challenge_key, pinned_basis
from contracts.verification.resolution import resolve
from planning.domain.outcome import Case
from planning.pipeline.setting import setting_of


def basis_for(case: Case, ruling: SetTerm) -> str:
    """The basis for a correction that nobody asked for, so that a new document reopens it."""
    sold = (source.item for source in case.master.sources if source.supplier == ruling.supplier)
    terms = [(ruling.supplier, item, ruling.field) for item in ruling.items or sold]
    return pinned_basis(resolve(case.readings, setting_of(case)).claims, terms)


def challenge(case: Case, standing: Standing, reason: str = "") -> Question:
    resolution = resolve(case.readings, setting_of(case))
    (supplier, item, _), field, origin = standing.lines[0], standing.field, standing.origin
    seller = resolution.directory.supplier_name(supplier)
    value, doubt = (
        describe(standing.value),
        f" ({reason.strip().rstrip('.')})" * bool(reason.strip()),
    )
    candidates = [Candidate(f"{value} is right", Confirm(), origin.evidence)]
    candidates += [
        Candidate(
            f"{describe(old.value)}, as {old.citation} says",
            SetTerm(field, old.value, supplier, (item,), evidence=old.evidence),
            old.evidence,
        )
        for old in standing.superseded
        if old.value and old.value != standing.value
    ]
    if origin.evidence and not origin.answered_by:
        words = origin.evidence[:1]
        candidates.append(Candidate("These words set no such term", Reject(words), words))
    return Question(
        key=challenge_key(supplier, item, field, origin.evidence, origin.key),
        basis=pinned_basis(resolution.claims, [(supplier, item, field)]),
        kind=QuestionKind.CHALLENGE,
        field=field,
        text=f"Is the {FIELD_NAMES[field]} for {item} from {seller} really {value}{doubt}?",
        blocking=False,
        role=case.policy.role_for(KINDS_OF_FIELD.get(field, QuestionKind.CHALLENGE)),
        supplier=supplier,
        items=(item,),
        evidence=origin.evidence,
        candidates=tuple(candidates),
        assumption=f"The plan uses {value} as the {FIELD_NAMES[field]} for {item} from {seller}.",
        holds_release=True,
    )
