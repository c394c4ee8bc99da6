"""Terms that hold only once a volume is reached: encoded exactly, or collapsed to the safe side."""

from dataclasses import replace

from contracts.domain.rules import Line, VolumeBreak
from contracts.domain.values import Field, Price, Quantity, Window
from contracts.domain.wording import describe
from contracts.verification.claims import CLASS_A, Claim
from contracts.verification.conversion import UnconvertibleError
from contracts.verification.findings import Cause, Finding, Held
from contracts.verification.precedence import Bench, Decision, Judge


def under_conditions(
    decision: Decision, conditional: list[Claim], judge: Judge, bench: Bench, line: Line
) -> Decision:
    held, findings = decision
    assert held is not None
    stated = [b.claim for b in held.beaten if held.claim.answer and b.claim.value == held.value]
    base = stated[0] if stated else held.claim
    current = [c for c in conditional if c.paper is base.paper or c.effective >= base.effective]
    for claim in sorted(current, key=lambda claim: claim.effective, reverse=True):
        theirs = judge.decide([claim]).held
        if theirs is None:
            finding = Finding(Cause.CONDITION, held.field, True, (claim,), held.claims)
            return Decision(None, (*findings, finding))
        if held.field in CLASS_A:
            may_relax = claim.rank >= base.rank or (claim.signed and base.signed)
            held = _class_a(held, theirs, judge, bench, line, may_relax=may_relax)
        else:
            closes = not _is_cheaper(theirs, held)
            findings += (Finding(Cause.CONDITION, held.field, closes, (claim,), held.claims, held),)
    return Decision(held, findings)


def _class_a(
    held: Held, theirs: Held, judge: Judge, bench: Bench, line: Line, *, may_relax: bool
) -> Held:
    claim = theirs.claim
    assert claim.term.after_volume is not None
    offer = f"{describe(theirs.value)} once {describe(claim.term.after_volume)} is ordered"
    if _in_money(held) == _in_money(theirs):
        if stricter := judge.tightened(held, theirs, "stricter side of a condition"):
            note = f"The condition ({offer}) is collapsed: the stricter value applies throughout."
            return replace(stricter, merged=False, note=note)
        if may_relax and (volume_break := _volume_break(held, theirs, bench, line)):
            note = f"The volume condition ({offer}) is encoded exactly."
            return replace(held, claims=(*held.claims, claim), volume_break=volume_break, note=note)
    note = f"The condition ({offer}) is not encoded: the stricter value applies throughout."
    return replace(held, claims=(*held.claims, claim), note=f"{held.note} {note}".strip())


def _in_money(held: Held) -> bool:
    return isinstance(held.measured, Quantity) and bool(held.measured.currency)


def _volume_break(held: Held, theirs: Held, bench: Bench, line: Line) -> VolumeBreak | None:
    volume = theirs.claim.term.after_volume
    if held.field is not Field.MOQ or held.merged or held.volume_break or volume is None:
        return None
    if _in_money(held) or volume.quantity.currency or volume.per is Window.TERM:
        return None
    if volume.shared and len({other.item for other in theirs.claim.lines}) > 1:
        return None
    try:
        reached = bench.converter.quantity(volume.quantity, line.item)
    except UnconvertibleError:
        return None
    assert isinstance(theirs.measured, Quantity)
    return VolumeBreak(reached.amount, volume.per, theirs.measured.amount)


def _is_cheaper(theirs: Held, held: Held) -> bool:
    if not isinstance(theirs.measured, Price) or not isinstance(held.measured, Price):
        return False
    return max(t.price for t in theirs.measured.tiers) <= max(t.price for t in held.measured.tiers)
