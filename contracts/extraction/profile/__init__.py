"""What a document is: its kind, parties, dates and signature, and what it amends or covers."""

from contracts.extraction.profile.lifetime import date_notices
from contracts.extraction.profile.reader import read_profile

__all__ = ["date_notices", "read_profile"]
