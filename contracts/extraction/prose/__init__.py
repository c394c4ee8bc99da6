"""The default reader of contract prose. It needs no network and no model."""

from contracts.extraction.prose.reader import read_prose
from contracts.extraction.prose.references import PRICE_LIST

__all__ = ["PRICE_LIST", "read_prose"]
