"""One plan with all that it rests on, as a signed ZIP file that can be checked offline."""

from review.audit.bundle.contents import BundledDocument, Contents, Heading
from review.audit.bundle.keys import public_key_of
from review.audit.bundle.verifying import Findings, verify_bundle
from review.audit.bundle.writing import write_bundle

__all__ = [
    "BundledDocument",
    "Contents",
    "Findings",
    "Heading",
    "public_key_of",
    "verify_bundle",
    "write_bundle",
]
