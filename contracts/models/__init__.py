from contracts.models.documents import (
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
