"""Terms from the tables of price lists, quotes and exhibits."""

from contracts.extraction.price_lists.reading import read_tables

__all__ = ["read_tables"]
