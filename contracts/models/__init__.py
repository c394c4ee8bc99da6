from contracts.models.documents import (
    Document,
    DocumentClause,
    DocumentPage,
    DocumentReading,
    DocumentTerm,
    ReadingArchive,
    SupplierLink,
)
from contracts.models.jobs import Job

__all__ = [
    "Document",
    "DocumentClause",
    "DocumentPage",
    "DocumentReading",
    "DocumentTerm",
    "Job",
    "ReadingArchive",
    "SupplierLink",
]
