"""`contract2plan extract`."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any

from contract2plan_site.cli.console import Exit, citation, results_only, say, show, show_json
from contract2plan_site.garbage import collect_garbage_seldom
from contracts.reading import extract_report, read_files

CONTEXT = 100


def extract(*, files: list[Path], as_json: bool) -> Exit:
    """A file that cannot be read does not cost the others their results."""
    collect_garbage_seldom()
    with results_only():
        report = extract_report(read_files(files))
    documents = report["documents"]
    if as_json:
        show_json(report)
    else:
        show(*(line for found in documents if "error" not in found for line in _lines(found)))
    faults = [document["error"] for document in documents if "error" in document]
    say(*faults)
    return Exit.BAD_INPUT if faults else Exit.DONE


def _lines(document: Mapping[str, Any]) -> Iterator[str]:
    facts = [document["kind"].replace("_", " "), " and ".join(document["parties"])]
    facts.append(document["effective_start"] and f"from {document['effective_start']}")
    facts.append(document["effective_end"] and f"to {document['effective_end']}")
    yield f"{document['file']}: {', '.join(filter(None, facts))}"
    for term in document["terms"]:
        subject = term["field"].replace("_", " ") + (f" for {term['part']}" if term["part"] else "")
        gate = f"  [needs review: {term['reason']}]" if term["status"] == "gated" else ""
        yield f"  {subject}: {', '.join([_value(term), *_conditions(term)])}{gate}"
        yield f"      {citation(_in_its_line(term['evidence'][0], document['text']))}"
    if not document["terms"]:
        yield "  No planning terms."
    yield ""


def _conditions(term: Mapping[str, Any]) -> Iterator[str]:
    if term["places"]:
        yield "at " + " and ".join(term["places"])
    if term["starts"]:
        yield f"from {term['starts']}"
    if term["ends"]:
        yield f"until {term['ends']}"
    if term["season"]:
        yield "for orders from {} to {} of each year".format(*term["season"])
    if volume := term["after_volume"]:
        yield f"once {_number(volume['value'])} are ordered in the {volume['per']}"


def _in_its_line(evidence: Mapping[str, Any], text: str) -> Mapping[str, Any]:
    """The bare value says nothing new, so show the words around it."""
    before = text[max(0, evidence["start"] - CONTEXT) : evidence["start"]].rpartition("\n")[2]
    after = text[evidence["end"] : evidence["end"] + CONTEXT].partition("\n")[0]
    return {**evidence, "quote": before + evidence["quote"] + after}


def _value(term: Mapping[str, Any]) -> str:
    value = term["value"]
    if value is None:
        return "no value"
    if term["field"] == "price":
        tiers = (
            _number(price) + (f" from {_number(least)}" if least else "") for least, price in value
        )
        words = "; ".join(tiers)
    elif isinstance(value, list):
        words = " to ".join(map(_number, value))
    else:
        words = value if term["field"] in ("substitution", "incoterm") else _number(value)
    measure = " ".join(filter(None, [term["unit"], term["per"] and f"per {term['per']}"]))
    return (f"{words} ({measure})" if measure else words).replace("_", " ")


def _number(value: object) -> str:
    return f"{Decimal(str(value)).normalize():,f}"
