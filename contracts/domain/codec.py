"""Frozen values to JSON and back. Stored readings, answers and plans all take this form."""

import hashlib
import json
from functools import cache
from typing import Any, TypeVar, cast

from pydantic import TypeAdapter

T = TypeVar("T")


@cache
def _adapter(shape: Any) -> TypeAdapter[Any]:
    return TypeAdapter(shape)


def to_data(value: object, shape: Any = None) -> Any:
    """Return JSON-ready data. Give `shape` for a collection or a union."""
    return _adapter(cast(Any, shape or type(value))).dump_python(value, mode="json")


def from_data(shape: type[T], data: object) -> T:
    return cast(T, _adapter(cast(Any, shape)).validate_python(data))


def to_json(value: object) -> bytes:
    return _adapter(cast(Any, type(value))).dump_json(value)


def from_json(shape: type[T], data: bytes) -> T:
    return cast(T, _adapter(cast(Any, shape)).validate_json(data))


def fingerprint(*parts: object) -> str:
    """A short, stable name for JSON-ready parts."""
    canonical = json.dumps(parts, sort_keys=True, separators=(",", ":"), default=str)
    return hashlib.sha256(canonical.encode()).hexdigest()[:24]
