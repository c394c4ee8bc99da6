"""Read a short text as a user's file would be read, and say in a line what each term holds."""

from contracts.domain.wording import describe
from contracts.ingest import ingest
from contracts.reading import read_document


def document(text, name="contract.txt"):
    return ingest(name, text.encode(), render=False).document


def reading(text, name="contract.txt"):
    return read_document(document(text, name))


def summary(term):
    """For example "moq 100 units @88321 >MX-01", or "?moq" for a gated term."""
    if not term.verified:
        return f"?{term.field}"
    value = term.value.code if term.field == "incoterm" else describe(term.value)
    season = term.season and "{}/{}-{}/{}".format(*term.season.first, *term.season.last)
    words = [
        term.field,
        value,
        *(f"@{part}" for part in term.scope.parts),
        *(f">{place}" for place in term.scope.places),
        term.starts and f"from {term.starts}",
        term.ends and f"to {term.ends}",
        season and f"in {season}",
        term.after_volume and f"after {describe(term.after_volume)}",
    ]
    return " ".join(filter(None, words))


def summaries(text):
    return {summary(term) for term in reading(text).terms}


def wordings(path):
    """The (text, expected summaries) of a file whose lines are "expected & expected | text"."""
    for line in path.read_text(encoding="utf-8").splitlines():
        if line and not line.startswith("#"):
            expected, _, text = line.partition(" | ")
            yield text.replace("\\n", "\n"), set(expected.split(" & ")) - {"-"}
