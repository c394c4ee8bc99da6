"""Readers that propose terms, and the layers that they are built from."""

from contracts.extraction.profile import read_profile
from contracts.extraction.prose import read_prose

__all__ = ["read_profile", "read_prose"]
