"""The one spreadsheet reader, for price lists and case tables alike."""

from contracts.ingest.grids.delimited import find_delimiter
from contracts.ingest.grids.model import Grid, GridCell, Merge
from contracts.ingest.grids.reading import read_grids, workbook_format

__all__ = ["Grid", "GridCell", "Merge", "find_delimiter", "read_grids", "workbook_format"]
