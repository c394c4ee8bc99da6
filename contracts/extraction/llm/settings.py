import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from contracts.domain.errors import BadInputError

_PREFIX = "CONTRACT2PLAN_LLM_"
_LARGEST = 100_000


@dataclass(frozen=True, slots=True)
class LlmSettings:
    url: str  # up to and including "/v1"
    model: str
    api_key: str = field(default="", repr=False)
    timeout: float = 60  # seconds, for one request
    retries: int = 2
    most_passages: int = 80  # of one document
    cache: Path | None = None  # a folder that keeps the replies

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> Self | None:
        """None if no endpoint is set."""
        given = {
            name.removeprefix(_PREFIX): value.strip()
            for name, value in environment.items()
            if name.startswith(_PREFIX) and value.strip()
        }
        if "URL" not in given:
            return None
        if not given["URL"].startswith(("http://", "https://")):
            raise BadInputError(f"{_PREFIX}URL must start with http:// or https://.")
        if "MODEL" not in given:
            raise BadInputError(f"{_PREFIX}URL is set, so {_PREFIX}MODEL must name a model.")
        numbers = {
            name.lower(): _whole_number(name, given[name], least)
            for name, least in (("TIMEOUT", 1), ("RETRIES", 0), ("MOST_PASSAGES", 1))
            if name in given
        }
        cache = Path(given["CACHE"]) if "CACHE" in given else None
        return cls(given["URL"], given["MODEL"], given.get("API_KEY", ""), cache=cache, **numbers)


def _whole_number(name: str, text: str, least: int) -> int:
    if not (text.isdecimal() and len(text) < 9 and least <= int(text) <= _LARGEST):
        wanted = f"a whole number from {least} to {_LARGEST:,}"
        raise BadInputError(f"{_PREFIX}{name} must be {wanted}, not {text!r}.")
    return int(text)
