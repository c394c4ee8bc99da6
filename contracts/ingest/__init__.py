"""Any file to pages, text with a box for each word, clauses and tables."""

from contracts.ingest.draft import Attachment
from contracts.ingest.files import Ingested, ingest
from contracts.ingest.highlights import Box, boxes, render_page
from contracts.ingest.isolation import Caps, IsolatedReader, ingest_isolated
from contracts.ingest.limits import UnreadableFile

__all__ = [
    "Attachment",
    "Box",
    "Caps",
    "Ingested",
    "IsolatedReader",
    "UnreadableFile",
    "boxes",
    "ingest",
    "ingest_isolated",
    "render_page",
]
