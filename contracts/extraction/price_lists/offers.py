"""Gather a section's rows into offers: all that one supplier says of one part."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from contracts.domain.text import Cell
from contracts.domain.values import INCOTERM_CODES
from contracts.extraction.money import CURRENCY_WORDS
from contracts.extraction.price_lists import vocabulary
from contracts.extraction.price_lists.bands import read_band
from contracts.extraction.price_lists.bases import Basis, selling_unit
from contracts.extraction.price_lists.columns import Cells, distinct, is_code, is_value, lines_of
from contracts.extraction.price_lists.context import Said
from contracts.extraction.price_lists.groups import Group
from contracts.extraction.price_lists.vocabulary import TERM_ROLES, Role, wording

MARKER = re.compile(r"(?:(?<!\*)\*{1,2}|[†‡§¹²³⁴]|(?<= )\([1-9a-e]\)|\[[1-9]\])$")
ON_PRICE = re.compile(
    r"[$€£] ?\d|\d ?[€$]|\d ?% ?(?:off|discount|extra|surcharge)"
    r"|\bprice[sd]? (?:is |are )?(?:per|for) ",
    re.IGNORECASE,
)
DRAWING = re.compile(r"\S.{0,60}\.(?:ste?p|stl|ige?s|dxf|dwg|sldprt|3mf|obj)", re.IGNORECASE)
_CODE_AND_NAME = re.compile(r"\[([^\]*]+)\] (.+)")  # as Odoo prints a product
_LINK = re.compile(r"\[([^\]]{1,200})\]\([^)]{1,999}\)")  # as Markdown writes one
_DITTO = frozenset({'"', "〃", "''", "”", "ditto", "same", "-do-"})
_SCOPING = (
    Role.SUPPLIER,
    Role.SITE,
    Role.STARTS,
    Role.ENDS,
    Role.PERIOD,
    Role.CURRENCY,
    Role.PER,
    Role.UNIT,
)
_STATING = (*TERM_ROLES, Role.TOTAL, Role.PACK, Role.DELIVERY)
_BOUNDS = (Role.FROM, Role.TO, Role.QUANTITY, Role.MOQ)
_LONGEST_CHARGE = 40


@dataclass(slots=True)
class Offer:
    codes: tuple[str, ...]
    description: str
    cells: dict[Role, Cell]  # those that scope it: supplier, site, dates, currency and unit
    naming: tuple[Cell, ...]
    rows: list[Cells] = field(default_factory=list)
    notes: list[Cell] = field(default_factory=list)
    variants: set[tuple[str, ...]] = field(default_factory=set)  # the ways its rows describe it

    @property
    def bases(self) -> list[Said[Basis]]:
        """A "Price basis" column may hold a delivery term instead."""
        cells = filter(None, map(self.cells.get, (Role.PER, Role.UNIT)))
        units = (cell for cell in cells if cell.text[:3] not in INCOTERM_CODES)
        return [Said(basis, cell.span) for cell in units if (basis := selling_unit(cell.text))]


def is_remark(row: Cells, groups: Sequence[Group]) -> bool:
    """A total, a one-off charge, or words that run across the columns."""
    cells = distinct(row)
    if not cells:
        return True
    names = [row[each.place] for group in groups for each in group.naming if row[each.place].text]
    labels = names[:1] or [cell for cell in cells if not is_value(cell)][:2]
    if any(map(is_sum_or_charge, labels)):
        return True
    stating = [row[each.place] for group in groups for role in _STATING for each in group.all(role)]
    if cells[0].text.endswith(":") or (names and names[0] in stating):
        return True
    if names and len(cells) > 1 and names[0] == cells[0] and len(names[0].text) < 30:
        label = wording(names[0].text)
        if not re.search(r"\d", label) and vocabulary.LABELS.match(label):
            return True
    return (
        len(cells) == 1
        and (": " in cells[0].text or len(cells[0].text.split()) > 3)
        and cells[0] == next(iter(row))
    )


def is_sum_or_charge(label: Cell) -> bool:
    if len(label.text) > _LONGEST_CHARGE:
        return False
    words = [
        word for word in wording(label.text.partition("(")[0]).split() if word not in CURRENCY_WORDS
    ]
    if label.text.endswith("%"):
        words = [word for word in words if not word.isdecimal() and word != "percent"]
    bare = f" {' '.join(words)} "
    return vocabulary.SUMS.match(bare) or vocabulary.CHARGES.match(bare)


def gather(rows: Sequence[Cells], group: Group, *, sheet: bool) -> list[Offer]:
    stating = [column.place for role in _STATING for column in group.all(role)]
    bounds = [column.place for role in _BOUNDS for column in group.all(role)]
    notes = [column.place for column in group.all(Role.NOTES)]
    runs: list[Offer] = []
    opener: Cells = ()
    for row in _named_first(list(_bought(rows, group)), group):
        states = any(row[place].text or row[place].formula for place in stating)
        bounded = any(row[place].text for place in bounds)
        naming = [row[column.place] for column in group.naming if _names(row[column.place])]
        last = runs[-1] if runs else None
        if last and not states and not bounded and _is_sub_row(row, naming, group, sheet):
            _extend(last, row, naming, group)
            continue
        if last and not naming and not bounded and row is rows[-1] and group.naming:
            break  # a sum under the last price
        if last and naming and _describes(row, last, opener):
            last.description = last.description or _unmarked(naming[0].text)
        elif last is None or not _continues(last, row, naming, group, bounded):
            runs.append(_open(row, naming, group, last))
            opener = row
        elif (cells := last.cells | _scoping(row, group)) and _texts(cells) != _texts(last.cells):
            runs.append(Offer(last.codes, last.description, cells, last.naming))
        if states:
            runs[-1].rows.append(row)
        runs[-1].notes += [row[place] for place in notes if row[place].text]
        runs[-1].notes += [line for cell in naming if "\n" in cell.text for line in _below(cell)]
    return _merged((run for run in runs if run.rows and (run.naming or not group.naming)), group)


def _bought(rows: Sequence[Cells], group: Group) -> Iterator[Cells]:
    """ERPNext keeps selling prices in the same list."""
    flag = group.first(Role.BUYING)
    return (row for row in rows if not flag or row[flag.place].text != "0")


def _named_first(rows: list[Cells], group: Group) -> list[Cells]:
    """Where a part's name is centred among its tiers, the falling quantity marks the next part."""
    count = next(filter(None, map(group.first, _BOUNDS)), None)

    def is_named(row: Cells) -> bool:
        return any(_names(row[column.place]) for column in group.naming)

    if not (count and rows) or is_named(rows[0]) or not any(map(is_named, rows)):
        return rows
    ladders: list[list[Cells]] = [[]]
    reached = Decimal(0)
    for row in rows:
        band = read_band(row[count.place].text)
        if band and (band.low or 0) <= reached and ladders[-1]:
            ladders.append([])
        reached = band.low or Decimal(0) if band else reached
        ladders[-1].append(row)
    if any(sum(map(is_named, ladder)) != 1 for ladder in ladders):
        return rows
    return [row for ladder in ladders for row in sorted(ladder, key=is_named, reverse=True)]


def _below(cell: Cell) -> list[Cell]:
    """Lines under a part's name may be remarks. Its limits are looked for in the whole cell."""
    return [line for line in lines_of(cell)[1:] if ON_PRICE.search(line.text)]


def _names(cell: Cell) -> bool:
    return (
        cell.text.lower() not in _DITTO
        and any(map(str.isalnum, cell.text))
        and cell.text.upper() not in {"N/A", "NULL"}
    )


def _is_sub_row(row: Cells, naming: Sequence[Cell], group: Group, sheet: bool) -> bool:
    """It adds to the row above, unless it starts a part of its own."""
    first = row[group.naming[0].place] if group.naming else None
    return first not in naming or (not sheet and first is not None and first.text[:1].islower())


def _extend(offer: Offer, row: Cells, naming: Sequence[Cell], group: Group) -> None:
    offer.notes += distinct(row)
    added = " ".join(cell.text for cell in naming)
    if offer.codes and row[group.naming[0].place] in naming:
        offer.codes = (f"{offer.codes[0]} {naming[0].text}", *offer.codes[1:])
    elif added:
        offer.description = f"{offer.description} {added}".strip()


def _describes(row: Cells, last: Offer, opener: Cells) -> bool:
    """A numbered line may name the part, and leave its description and figures to the next."""
    is_numbered = opener[0].text.rstrip(".").isdecimal() and not row[0].text
    return is_numbered and not last.rows and bool(last.naming)


def _continues(
    last: Offer, row: Cells, naming: Sequence[Cell], group: Group, bounded: bool
) -> bool:
    if not naming:
        return bounded or not any(row[each.place].text for each in group.all(Role.TOTAL))
    if all(cell in last.naming for cell in naming):  # merged downward
        return True
    # In the rows of its further tiers, a part's description may wrap.
    coded = [column for column in group.naming if column.role is not Role.NAME]
    uncoded = bool(coded and last.codes) and not any(row[each.place].text for each in coded)
    tiered = Role.FROM in group.columns and bounded
    return uncoded and (
        naming[0].text == last.description or (tiered and naming[0].text[:1].islower())
    )


def _open(row: Cells, naming: Sequence[Cell], group: Group, last: Offer | None) -> Offer:
    coded = [row[each.place] for each in group.naming if each.role is not Role.NAME]
    codes = [_unmarked(cell.text) for cell in naming if cell in coded]
    description = next((_unmarked(cell.text) for cell in naming if cell not in coded), "")
    if codes and (found := _CODE_AND_NAME.fullmatch(codes[0])):
        codes[0], description = found[1], description or found[2]
    elif naming and (parted := _code_over_name(naming[0])):
        codes[:1], description = parted[:1], (description if codes else "") or parted[1]
    names = (cell.text.partition("\n")[0] for cell in naming if cell not in coded)
    codes += [name for name in names if codes and DRAWING.fullmatch(name)]
    cells = _scoping(row, group)
    for role in (Role.SUPPLIER, Role.CURRENCY):  # often written once for the rows below
        if last and role in last.cells and Role.BUYING not in group.columns:
            cells.setdefault(role, last.cells[role])
    return Offer(tuple(dict.fromkeys(codes)), description, cells, tuple(naming))


def _code_over_name(cell: Cell) -> tuple[str, str] | None:
    """A cell may hold a part's number, and below it what the part is."""
    code, _, name = cell.text.partition("\n")
    is_name = name[:1].isupper() and " " in name
    whole = is_name and is_code(code) and code[-1].isalnum()
    return (code, _unmarked(name)) if whole else None


def _unmarked(text: str) -> str:
    return " ".join(MARKER.sub("", _LINK.sub(r"\1", text) if "](" in text else text).split())


def _scoping(row: Cells, group: Group) -> dict[Role, Cell]:
    found = ((role, row[column.place]) for role in _SCOPING for column in group.all(role)[::-1])
    return {role: cell for role, cell in found if _names(cell) or cell.text in CURRENCY_WORDS}


def _texts(cells: dict[Role, Cell]) -> tuple[str, ...]:
    """Without the differences of case and spacing that typing brings."""
    texts = (cells[role].text if role in cells else "" for role in _SCOPING)
    return tuple(" ".join(text.casefold().rstrip(".").split()) for text in texts)


def _merged(runs: Iterator[Offer], group: Group) -> list[Offer]:
    """A part's rows need not stand together."""
    offers: dict[tuple[object, ...], Offer] = {}
    for run in runs:
        offer = offers.setdefault((run.codes or run.description, _texts(run.cells)), run)
        words = (run.description, *(run.rows[0][each.place].text for each in group.unknown))
        offer.variants.add(tuple(text for text in words if any(map(str.isalpha, text))))
        offer.variants.discard(())
        if offer is not run:
            offer.rows += run.rows
            offer.notes += run.notes
    return list(offers.values())
