"""A person's ruling faces the same checks as a reader's term. Faults are named by attribute."""

from collections.abc import Collection, Iterable, Iterator
from datetime import date

from contracts.domain.questions import CorrectDocument, DecideSubstitution, Link, Ruling, SetTerm
from contracts.domain.terms import Doubt, Term
from contracts.domain.values import Price, ShortfallCharge, Value, VolumeRebate
from contracts.domain.wording import listed
from contracts.verification.conversion import Converter, UnconvertibleError
from contracts.verification.schema import schema_fault
from planning.domain.master import MasterData, supplier_names

_Faults = Iterator[tuple[str, str]]


def check_ruling(ruling: Ruling, master: MasterData) -> dict[str, str]:
    """The first fault of each attribute. Empty if the ruling can be obeyed."""
    found: dict[str, str] = {}
    for name, message in _faults(ruling, master):
        found.setdefault(name, message)
    return found


def why_unusable(ruling: Ruling, master: MasterData) -> str:
    """Why a recorded answer cannot be obeyed at all, as may happen with one from a file."""
    if isinstance(ruling, SetTerm):
        return _value_problem(ruling)
    faults = _faults(ruling, master) if isinstance(ruling, Link | CorrectDocument) else ()
    return next((message for _, message in faults), "")


def _faults(ruling: Ruling, master: MasterData) -> _Faults:
    match ruling:
        case SetTerm():
            yield from _term_faults(ruling, master)
        case Link():
            yield from _unknown("code", [ruling.code], ruling.table, master)
        case DecideSubstitution():
            yield from _substitution_faults(ruling, master)
        case CorrectDocument():
            yield from _unknown("supplier", filter(None, [ruling.supplier]), "supplier", master)
            yield from _backwards(ruling.starts, ruling.ends)


def _codes(table: str, master: MasterData) -> Collection[str]:
    if table == "currency":
        return {master.settings.currency, *(rate.currency for rate in master.rates)}
    return {getattr(row, table) for row in getattr(master, f"{table}s")}


def _unknown(name: str, codes: Iterable[str], table: str, master: MasterData) -> _Faults:
    known = _codes(table, master)
    if unknown := [code or "A blank" for code in codes if code not in known]:
        where = "rates" if table == "currency" else f"{table}s"
        yield (
            name,
            f"{listed(unknown)} {'is' if len(unknown) == 1 else 'are'} not among the {where}.",
        )


def _backwards(starts: date | None, ends: date | None) -> _Faults:
    if starts and ends and ends < starts:
        yield "ends", "It ends before it starts."


def _term_faults(ruling: SetTerm, master: MasterData) -> _Faults:
    yield from _unknown("supplier", [ruling.supplier], "supplier", master)
    yield from _unknown("items", ruling.items, "item", master)
    yield from _unknown("sites", ruling.sites, "site", master)
    yield from _backwards(ruling.starts, ruling.ends)
    sold = {source.item for source in master.sources if source.supplier == ruling.supplier}
    if unsold := [item for item in ruling.items if item not in sold]:
        seller = supplier_names(master.suppliers).get(ruling.supplier, ruling.supplier)
        yield "items", f"{seller} is not an approved source of {listed(unsold)}."
    if problem := _value_problem(ruling):
        yield "value", problem
    else:
        yield from _unmeasurable(
            ruling.value, sorted(sold.intersection(ruling.items or sold)), master
        )


def _value_problem(ruling: SetTerm) -> str:
    # Marked as a legal matter, since the schema refuses a penalty that a mere reader has set.
    value, fault = (
        ruling.value,
        schema_fault(Term(ruling.field, ruling.value, (), doubt=Doubt.LEGAL)),
    )
    if fault:
        return fault.reason
    if isinstance(value, Price) and value.currency is None:
        return "The price needs a currency."
    if isinstance(value, ShortfallCharge) and not (value.amount.is_finite() and value.amount >= 0):
        return "The charge cannot be negative."
    if isinstance(value, VolumeRebate):
        above = value.above.quantity.amount
        if not (value.percent.is_finite() and 0 < value.percent < 100):
            return "The rebate must be more than 0% and less than 100%."
        if not (above.is_finite() and above >= 0):
            return "The volume above which the rebate is paid cannot be negative."
    return ""


def _unmeasurable(value: Value, items: list[str], master: MasterData) -> _Faults:
    converter = Converter(master.catalog)
    for item in items:
        try:
            converter.measure(value, item)
        except UnconvertibleError as error:
            if error.unit:
                yield (
                    "value",
                    f"The units table does not say how much one {error.unit} of {item} is.",
                )
            else:
                yield "value", f"The rates table has no rate for {error.currency}."


def _substitution_faults(ruling: DecideSubstitution, master: MasterData) -> _Faults:
    yield from _unknown("component", [ruling.component], "item", master)
    yield from _unknown("alternate", [ruling.alternate], "item", master)
    yield from _unknown("parent", filter(None, [ruling.parent]), "item", master)
    yield from _unknown("sites", ruling.sites, "site", master)
    pairs = {(row.component, row.alternate) for row in master.alternates}
    if (ruling.component, ruling.alternate) not in pairs:
        yield (
            "alternate",
            f"{ruling.alternate} is not listed as an alternate for {ruling.component}.",
        )
    if ruling.most is not None and not (ruling.most.is_finite() and ruling.most > 0):
        yield "most", "The limit must be more than zero."
    if ruling.approved and ruling.expires and ruling.expires < master.settings.start:
        yield "expires", "It expires before the plan starts."
