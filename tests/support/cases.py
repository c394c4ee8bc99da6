"""A case from a few texts, read by the real pipeline.

The base is one signed agreement with Norte Components (SUP-17) for part 88321 at MX-01: an MOQ of
100, a lead time of 4 weeks and a price of $12. 40 units are due on 29 March 2027.

    case(moq="The MOQ is 150 units.")                      # replace a clause; "" removes it
    case(documents={"a.txt": addendum("The MOQ is 80 units.")})
    case(sources="supplier,item,site\\nSUP-17,88321,")      # replace a table
"""

import tempfile
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from functools import cache
from pathlib import Path

from contracts.domain.questions import Answer, GatePolicy, Role
from contracts.domain.wording import describe
from contracts.ingest import ingest
from contracts.reading import read_document
from planning.domain.outcome import Case
from planning.tables import TABLES, read_case

SIGNED = "Signed for Buyer: /s/ A. Ruiz\nSigned for Supplier: /s/ M. Okafor\n"
HEAD = """MASTER SUPPLY AGREEMENT
Effective Date: January 1, 2026
Supplier: Norte Components (SUP-17)
"""
CLAUSES = {
    "scope": 'Products. This Agreement covers Part #88321 ("MCU-17").',
    "moq": "Minimum Order. The minimum order quantity is 100 units per purchase order line.",
    "lead": "Lead Time. Supplier shall deliver within four (4) weeks of the order date.",
    "price": "Price. The price is $12.00 per unit.",
}
BASE_TABLES = {
    "plan": "start = 2027-01-04\nperiod = 'week'\nperiods = 16\ncurrency = 'USD'",
    "sites": "site,name,region\nMX-01,Monterrey,Mexico\nUS-02,Dayton,Midwest",
    "suppliers": "supplier,name\nSUP-17,Norte Components\nSUP-22,Baltic Parts",
    "items": "item,name,family,holding_cost\n88321,MCU-17,Microcontrollers,0.1\n"
    "88400,MCU-40,Microcontrollers,0.1\n51007,CON-8,Connectors,0.1\nFG,Controller,,1",
    "sources": "supplier,item,site\nSUP-17,88321,MX-01",
    "demand": "site,item,date,quantity\nMX-01,88321,2027-03-29,40",
}
ORDER_DAY = date(2027, 3, 1)
_ANSWERED = datetime(2026, 12, 1, tzinfo=UTC)


def numbered(*clauses):
    return "\n\n".join(f"{n}. {text}" for n, text in enumerate(filter(None, clauses), 1))


def agreement(head=HEAD, foot=SIGNED, **clauses):
    return f"{head}\n{numbered(*(CLAUSES | clauses).values())}\n\n{foot}"


def addendum(*clauses, effective="2026-05-01", supplier="SUP-17", head="", foot=SIGNED):
    lines = [
        "ADDENDUM to the Master Supply Agreement",
        effective and f"Effective: {effective}",
        supplier and f"Supplier: {supplier}",
        head,
    ]
    return "\n".join(filter(None, lines)) + f"\n\n{numbered(*clauses)}\n\n{foot}"


def email(body, sent="01 Sep 2026", sender="Norte Components <sales@norte.example>"):
    return (
        f"From: {sender}\nTo: buying@buyer.example\nDate: {sent} 09:00:00 +0000\n"
        f"Subject: Ordering\n\n{body}\n"
    )


def price_list(*rows):
    """Each row: supplier, part, MOQ, lead time in days, unit price in dollars."""
    head = "Supplier,Part,MOQ,Lead time (days),Unit price,Currency"
    return "\n".join([head, *(f"{row},USD" for row in rows)]) + "\n"


@cache
def reading(name, content):
    data = content if isinstance(content, bytes) else content.encode()
    return read_document(ingest(name, data, render=False).document)


def write_files(folder, files):
    for name, content in files.items():
        if content:
            path = Path(folder, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content if isinstance(content, bytes) else content.encode())


def table_files(**tables):
    named = (BASE_TABLES | tables).items()
    return {"plan.toml" if n == "plan" else f"{n}.csv": text and text + "\n" for n, text in named}


@cache
def master_data(**tables):
    with tempfile.TemporaryDirectory() as folder:
        write_files(folder, table_files(**tables))
        return read_case(Path(folder)).master


def case(documents=None, answers=(), policy=None, **changes):
    """`changes` are tables, by name, and the agreement's clauses, head and foot."""
    tables = {name: changes.pop(name) for name in (*TABLES, "plan") if name in changes}
    texts = {"master.txt": agreement(**changes)} | (documents or {})
    readings = tuple(reading(name, text) for name, text in texts.items() if text)
    return Case(master_data(**tables), readings, tuple(answers), policy or GatePolicy())


def answer(ruling, question=None, *, role=None, by="Ana Ruiz", minute=0):
    role = role or (question.role if question else Role.ANALYST)
    key, basis = (question.key, question.basis) if question else ("", "")
    return Answer(ruling, by, role, _ANSWERED + timedelta(minutes=minute), "Checked.", key, basis)


def answered(before, ruling, question=None, **how):
    """The case with one more answer, later than all the others."""
    given = answer(ruling, question, minute=len(before.answers), **how)
    return replace(before, answers=(*before.answers, given))


def holds(verdict, field, *, on=ORDER_DAY, item="88321", site="MX-01", supplier="SUP-17"):
    """The values of a field on one line and day, in words: "100 units"."""
    return " + ".join(
        sorted(
            describe(term.value)
            for term in verdict.terms
            if term.field == field
            and (supplier, item, site) in term.lines
            and any(dates.holds(on) for dates in term.dates)
        )
    )


def asked(verdict):
    """Each question as "blocking price" or "advisory moq"."""
    return [f"{'blocking' if q.blocking else 'advisory'} {q.field}" for q in verdict.questions]


def candidate(question, words):
    return next(one.ruling for one in question.candidates if words in one.label)
