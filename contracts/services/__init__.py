from contracts.services.documents import Upload, bar_attachments, upload_document, withdraw_document
from contracts.services.links import link_documents

__all__ = ["Upload", "bar_attachments", "link_documents", "upload_document", "withdraw_document"]
