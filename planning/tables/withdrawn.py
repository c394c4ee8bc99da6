"""withdrawn.json: files that stay out of the plan, though another file has them attached."""

import json
from collections.abc import Iterable
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from contracts.domain.errors import BadInputError
from contracts.ingest.decoding import decode_text
from planning.tables.faults import Fault, TableError

FILE = "withdrawn.json"


class _Content(BaseModel):
    model_config = ConfigDict(extra="forbid")

    version: Literal[1]
    sha256: list[Annotated[str, Field(pattern="^[0-9a-f]{64}$")]]


def write_withdrawn(sha256s: Iterable[str]) -> bytes:
    return json.dumps({"version": 1, "sha256": sorted(sha256s)}, indent=2).encode() + b"\n"


def read_withdrawn(data: bytes) -> frozenset[str]:
    try:
        return frozenset(_Content.model_validate_json(decode_text(data)).sha256)
    except (BadInputError, ValidationError) as error:
        cause = 'it must look like {"version": 1, "sha256": [...]}, with 64 hex digits in each'
        raise TableError([Fault(cause, FILE)]) from error
