"""What a document is: its kind, parties, dates and signature, and what it amends or covers."""

from contracts.extraction.profile.reader import read_profile

__all__ = ["read_profile"]
