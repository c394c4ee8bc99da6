from contracts.models.documents import (
    BarredAttachment,
    Document,
    DocumentClause,
    DocumentPage,
    DocumentReading,
    DocumentTerm,
    Lineage,
    ReadingArchive,
    SupplierLink,
)
from contracts.models.jobs import Job

__all__ = [
    "BarredAttachment",
    "Document",
    "DocumentClause",
    "DocumentPage",
    "DocumentReading",
    "DocumentTerm",
    "Job",
    "Lineage",
    "ReadingArchive",
    "SupplierLink",
]
