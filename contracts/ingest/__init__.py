"""Any file to pages, text with a box for each word, clauses and tables."""

from contracts.ingest.draft import Attachment
from contracts.ingest.files import Ingested, ingest
from contracts.ingest.highlights import Box, boxes, render_page
from contracts.ingest.limits import UnreadableFile

__all__ = ["Attachment", "Box", "Ingested", "UnreadableFile", "boxes", "ingest", "render_page"]
