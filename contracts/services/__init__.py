from contracts.services.documents import Upload, upload_document, withdraw_document
from contracts.services.links import link_suppliers

__all__ = ["Upload", "link_suppliers", "upload_document", "withdraw_document"]
