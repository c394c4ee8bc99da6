"""Each event's hash covers the one before it, so none can be altered, dropped or moved unseen."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

FIRST_PREVIOUS = "0" * 64


def canonical(data: object) -> str:
    return json.dumps(data, sort_keys=True, separators=(",", ":"), allow_nan=False)


def content_digest(content: str) -> str:
    return hashlib.sha256(content.encode()).hexdigest()


def link_hash(sequence: int, previous: str, digest: str) -> str:
    """Hashing the content apart lets a bundle prove the chain without disclosing every event."""
    return hashlib.sha256(f"{sequence}:{previous}:{digest}".encode()).hexdigest()


def chain_faults(links: Iterable[Mapping[str, Any]]) -> Iterator[str]:
    """Check links of `sequence`, `digest`, `hash` and, where disclosed, `content`."""
    previous = FIRST_PREVIOUS
    for expected, link in enumerate(links, 1):
        if link["sequence"] != expected:
            yield f"Event {expected} is missing or out of place."
            return
        altered = "content" in link and content_digest(link["content"]) != link["digest"]
        if altered or link["hash"] != link_hash(expected, previous, link["digest"]):
            yield f"Event {expected} has been altered."
        previous = link["hash"]
