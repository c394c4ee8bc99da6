from contracts.domain.terms import DocumentKind, Reading


def is_new_version(later: Reading, earlier: Reading) -> bool:
    """A name alone proves nothing: every supplier has a "quote.pdf", and mail has no versions."""
    return (
        later.document.name == earlier.document.name
        and later.profile.kind.value is earlier.profile.kind.value is not DocumentKind.EMAIL
        and later.profile.title == earlier.profile.title
        and _agree(_suppliers(later), _suppliers(earlier))
        and _agree(_parts(later), _parts(earlier))
    )


def _agree(these: set[str], those: set[str]) -> bool:
    return these == those or not these.isdisjoint(those)


def _suppliers(reading: Reading) -> set[str]:
    named = {term.scope.supplier for term in reading.terms if term.scope.supplier}
    return named | ({reading.profile.supplier.value} if reading.profile.supplier else set())


def _parts(reading: Reading) -> set[str]:
    named = {part for term in reading.terms for part in term.scope.parts}
    return named | {part.value for part in reading.profile.parts}
