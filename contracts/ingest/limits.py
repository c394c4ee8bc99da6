"""What one file may cost. Each limit lies well above real use, and is checked before the work."""

from contracts.domain.errors import BadInputError

MEGABYTE = 2**20

MOST_BYTES = 200 * MEGABYTE
MOST_PAGES = 5_000
MOST_SCANNED_PAGES = 300
MOST_CHARACTERS = 30_000_000
MOST_PIXELS = 120_000_000
MOST_EXPANDED_BYTES = 500 * MEGABYTE
MOST_CELLS = 5_000_000
MOST_ATTACHMENTS = 200
MOST_ATTACHMENT_DEPTH = 5


class UnreadableFile(BadInputError):  # noqa: N818 - it reads as what a caller catches
    """A file cannot be read. The message is its name and the cause."""

    def __init__(self, name: str, cause: str) -> None:
        super().__init__(name, cause)
        self.name = name
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.name}: {self.cause}"


def hold_to(limit: int, count: int, things: str) -> None:
    if count > limit:
        raise BadInputError(f"it has {count:,} {things}, and the limit is {limit:,}")
