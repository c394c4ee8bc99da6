from contracts.services.documents import Upload, upload_document, withdraw_document
from contracts.services.links import link_documents

__all__ = ["Upload", "link_documents", "upload_document", "withdraw_document"]
