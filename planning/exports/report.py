"""A plan as a PDF report: its cost, its decision cards, and the words that they rest on."""

import io
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from html import escape
from typing import Any

from contracts.domain.rules import Origin
from contracts.domain.wording import counted, money
from planning.domain.explanation import Card
from planning.domain.horizon import Horizon
from planning.domain.master import MasterData
from planning.domain.outcome import Outcome
from planning.domain.plan import Order
from planning.exports.orders import plan_of
from planning.exports.workbook import cost_lines, quoted_evidence

_STYLE = """
body { font-family: sans-serif; font-size: 9.5pt; margin: 0; color: #1c2430 }
h1 { font-size: 19pt; margin: 0 0 4pt; color: #1f3a5f }
h2 { font-size: 13pt; margin: 16pt 0 4pt; color: #1f3a5f }
h3 { font-size: 11pt; margin: 12pt 0 3pt }
p { margin: 0 0 2pt }
td { padding: 1pt 14pt 1pt 0 }
.sum { text-align: right; white-space: nowrap }
.faint { color: #566070 }
.quote { color: #566070; margin: 0 0 4pt 12pt }
.card { border-left: 2pt solid #1f3a5f; padding-left: 8pt; margin: 7pt 0 }
"""
_MARGIN = 54
_CENT = Decimal("0.01")
_BLOCKS_A_STORY = 40  # laying out one long story takes time that grows faster than its length


def plan_pdf(
    outcome: Outcome, master: MasterData, *, title: str = "Purchasing plan", note: str = ""
) -> bytes:
    """`note` stands under the title, for who released the plan and when."""
    blocks = [
        *_summary(outcome, master, title, note),
        *_orders(outcome, master),
        *_other_cards(outcome),
    ]
    return _with_footers(_typeset(blocks), title)


def _tag(name: str, text: str, style: str = "") -> str:
    return f'<{name} class="{style}">{escape(text)}</{name}>' if text else ""


def _summary(outcome: Outcome, master: MasterData, title: str, note: str) -> Iterator[str]:
    plan, settings = plan_of(outcome), master.settings
    counts = (
        counted(len(plan.orders), "order line"),
        counted(len(plan.production), "production batch"),
        counted(len(plan.shipments), "shipment"),
    )
    yield _tag("h1", title) + _tag("p", note, "faint")
    yield _tag("p", f"{settings.start} to {Horizon.of(settings).last_day}: {', '.join(counts)}.")
    sums = (
        (name, money(amount.quantize(_CENT), settings.currency))
        for name, amount in cost_lines(outcome)
    )
    rows = "".join(f"<tr>{_tag('td', name)}{_tag('td', text, 'sum')}</tr>" for name, text in sums)
    yield f"<h2>Cost</h2><table>{rows}</table>"
    if outcome.verdict.questions:
        yield "<h2>Open questions</h2>"
    for question in outcome.verdict.questions:
        yield _tag("p", question.text) + _tag("p", question.assumption, "quote")


def _orders(outcome: Outcome, master: MasterData) -> Iterator[str]:
    """Each part's terms are quoted once, above the cards that cite them."""
    cards = {card.index: card for card in outcome.explanation.cards if card.subject == "orders"}
    suppliers = {each.supplier: each.name for each in master.suppliers}
    items = {each.item: each.name for each in master.items}
    grouped: dict[str, dict[str, list[tuple[Order, Card | None]]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for index, order in enumerate(plan_of(outcome).orders):
        grouped[order.supplier][order.item].append((order, cards.get(index)))
    for supplier, parts in sorted(grouped.items()):
        heading = _tag("h2", f"Orders from {_named(supplier, suppliers[supplier])}")
        for item, orders in sorted(parts.items()):
            origins = [each.origin for _, card in orders if card for each in card.binding]
            yield heading + _tag("h3", _named(item, items[item])) + _evidence(origins)
            heading = ""
            for order, card in sorted(orders, key=lambda pair: pair[0].order_date):
                yield _card(card) if card else _tag("p", _plain(order, master), "card")


def _other_cards(outcome: Outcome) -> Iterator[str]:
    for subject, heading in (("substitutions", "Substitutions"), ("emergency", "Emergency buys")):
        cards = [card for card in outcome.explanation.cards if card.subject == subject]
        if cards:
            yield _tag("h2", heading) + _evidence(
                each.origin for card in cards for each in card.binding
            )
        yield from map(_card, cards)


def _named(code: str, name: str) -> str:
    return f"{name} ({code})" if name and name != code else code


def _plain(order: Order, master: MasterData) -> str:
    price = money(order.unit_price, master.settings.currency)
    return (
        f"Order {order.quantity:,f} at {price} on {order.order_date}, "
        f"due at {order.site} on {order.due_date}."
    )


def _evidence(origins: Iterable[Origin]) -> str:
    quoted = {(origin.text, origin.citation): origin for origin in origins}
    return "".join(
        _tag("p", f"{origin.text}: {origin.citation}")
        + _tag("p", quoted_evidence(origin.evidence), "quote")
        + _tag("p", origin.answered_by and f"Answered by {origin.answered_by}.", "quote")
        for origin in quoted.values()
    )


def _card(card: Card) -> str:
    reasons = "".join(
        _tag("p", f"{each.origin.text} {each.effect.rstrip('.')}.") for each in card.binding
    )
    rest = "".join(
        _tag("p", text, "faint") for text in (card.purpose, card.condition, card.sensitivity)
    )
    return f'<div class="card"><p>{_tag("b", card.decision)}</p>{reasons}{rest}</div>'


def _typeset(blocks: Sequence[str]) -> bytes:
    pdf = _pymupdf()
    buffer, paper = io.BytesIO(), pdf.paper_rect("a4")
    frame = pdf.Rect(_MARGIN, _MARGIN, paper.width - _MARGIN, paper.height - _MARGIN)
    writer = pdf.DocumentWriter(buffer)
    page, top = writer.begin_page(paper), frame.y0
    for start in range(0, len(blocks), _BLOCKS_A_STORY):
        story = pdf.Story("".join(blocks[start : start + _BLOCKS_A_STORY]), user_css=_STYLE)
        more = True
        while more:
            if top > frame.y1 - _MARGIN:
                writer.end_page()
                page, top = writer.begin_page(paper), frame.y0
            more, filled = story.place(pdf.Rect(frame.x0, top, frame.x1, frame.y1))
            story.draw(page)
            top = frame.y1 if more else filled[3]
    writer.end_page()
    writer.close()
    return buffer.getvalue()


def _with_footers(data: bytes, title: str) -> bytes:
    with _pymupdf().open(stream=data) as document:
        for number, page in enumerate(document, 1):
            place = (_MARGIN, page.rect.height - _MARGIN / 2)
            page.insert_text(
                place, f"Page {number} of {len(document)}", fontsize=8, color=(0.35,) * 3
            )
        document.set_metadata({"title": title, "creator": "Contract2Plan"})
        return bytes(document.tobytes(garbage=4, deflate=True))


def _pymupdf() -> Any:
    import pymupdf

    return pymupdf
