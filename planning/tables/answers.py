"""answers.json: reviewers' answers and approvals, each with who, when and why."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import UTC
from decimal import Decimal

from pydantic import ValidationError

from contracts.domain.codec import from_data, to_data, to_json
from contracts.domain.errors import BadInputError
from contracts.domain.questions import Answer
from contracts.ingest.decoding import decode_text
from planning.tables.faults import Fault, TableError

FILE = "answers.json"
VERSION = 1


def write_answers(answers: Iterable[Answer]) -> bytes:
    document = {"version": VERSION, "answers": [to_data(answer) for answer in answers]}
    return json.dumps(document, indent=2, ensure_ascii=False).encode() + b"\n"


def read_answers(data: bytes) -> tuple[Answer, ...]:
    answers, faults = [], []
    for number, entry in enumerate(_entries(data), 1):
        try:
            answer = from_data(Answer, entry)
        except ValidationError as error:
            causes = list(_causes(error))
        else:
            causes = [
                f"{path}: there is no such field" for path in _unknown(entry, to_data(answer))
            ]
            causes += ["it holds a NUL character"] if b"\\u0000" in to_json(answer) else []
            causes += [] if answer.by.strip() else ["by: it must name who answered"]
            answers.append(
                answer if answer.at.tzinfo else replace(answer, at=answer.at.replace(tzinfo=UTC))
            )
        faults += [Fault(f"answer {number}: {cause}", FILE) for cause in causes]
    if faults:
        raise TableError(faults)
    return tuple(answers)


def _entries(data: bytes) -> list[object]:
    try:
        document = json.loads(decode_text(data), parse_float=Decimal)
    except (BadInputError, ValueError, RecursionError) as error:
        raise TableError([Fault(f"it is not valid JSON: {error}", FILE)]) from error
    if not isinstance(document, dict) or not isinstance(document.get("answers"), list):
        cause = f'it must look like {{"version": {VERSION}, "answers": [...]}}'
    elif str(document.get("version")) != str(VERSION):
        cause = (
            f"its version is {document.get('version')}, and this release reads version {VERSION}"
        )
    else:
        return list(document["answers"])
    raise TableError([Fault(cause, FILE)])


def _causes(error: ValidationError) -> Iterator[str]:
    """A union fails once for each member. Only the member that `kind` names is of interest."""
    problems = [([str(step) for step in each["loc"]], each["msg"]) for each in error.errors()]
    other_kinds = [path[:-1] for path, _ in problems if path[-1:] == ["kind"]]
    relevant = [
        (path, message)
        for path, message in problems
        if not any(path[: len(other)] == other for other in other_kinds)
    ]
    for path, message in relevant or [(["ruling"], "its kind, or its value's, is unknown")]:
        steps = ".".join(step for step in path if not step[:1].isupper())
        yield f"{steps or 'the entry'}: {message[:1].lower()}{message[1:]}"


def _unknown(given: object, kept: object) -> Iterator[str]:
    """A misspelt field would otherwise fall back to its default, and widen the answer."""
    if isinstance(given, dict) and isinstance(kept, dict):
        for key, value in given.items():
            if key not in kept:
                yield key
            else:
                yield from (f"{key}.{path}" for path in _unknown(value, kept[key]))
