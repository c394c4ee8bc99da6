from datetime import date

from contracts.domain.terms import DocumentKind, Reading

_REISSUED = (DocumentKind.PRICE_LIST, DocumentKind.QUOTE)  # a new date makes no new instrument


def is_new_version(later: Reading, earlier: Reading) -> bool:
    """A name alone proves nothing: every supplier has a "quote.pdf", and mail has no versions."""
    return (
        later.document.name == earlier.document.name
        and later.profile.kind.value is earlier.profile.kind.value is not DocumentKind.EMAIL
        and later.profile.title == earlier.profile.title
        and (later.profile.kind.value in _REISSUED or _start(later) == _start(earlier))
        and _agree(_suppliers(later), _suppliers(earlier))
        and _agree(_parts(later), _parts(earlier))
    )


def _start(reading: Reading) -> date | None:
    return reading.profile.starts.value if reading.profile.starts else None


def _agree(these: set[str], those: set[str]) -> bool:
    return these == those or not these.isdisjoint(those)


def _suppliers(reading: Reading) -> set[str]:
    named = {term.scope.supplier for term in reading.terms if term.scope.supplier}
    return named | ({reading.profile.supplier.value} if reading.profile.supplier else set())


def _parts(reading: Reading) -> set[str]:
    named = {part for term in reading.terms for part in term.scope.parts}
    return named | {part.value for part in reading.profile.parts}
