"""Holds files inside files to the limits, so that a caller may follow attachments blindly."""

from collections.abc import Sequence

from contracts.ingest.draft import Attachment
from contracts.ingest.formats import tell_format
from contracts.ingest.limits import (
    MEGABYTE,
    MOST_ATTACHMENT_DEPTH,
    MOST_ATTACHMENTS,
    MOST_EXPANDED_BYTES,
    hold_to,
)


def check_nesting(attachments: Sequence[Attachment]) -> None:
    waiting = [(attachment, 1) for attachment in attachments]
    count = size = 0
    while waiting:
        attachment, depth = waiting.pop()
        count, size = count + 1, size + len(attachment.data)
        hold_to(MOST_ATTACHMENT_DEPTH, depth, "or more files one inside another")
        hold_to(MOST_ATTACHMENTS, count, "attachments or more")
        hold_to(MOST_EXPANDED_BYTES // MEGABYTE, size // MEGABYTE, "MB of attachments or more")
        waiting += [(inner, depth + 1) for inner in _attachments_of(attachment)]


def _attachments_of(file: Attachment) -> Sequence[Attachment]:
    try:
        match tell_format(*file):
            case "eml":
                from contracts.ingest.mail import attachments_of_mail

                return attachments_of_mail(file.data)
            case "pdf":
                from contracts.ingest.pdf.document import attachments_of_pdf

                return attachments_of_pdf(file.data)
            case "docx":
                from contracts.ingest.word.body import attachments_of_docx

                return attachments_of_docx(file.data)
    except Exception:  # an attachment that cannot be opened fails alone, when its turn comes
        return ()
    return ()
