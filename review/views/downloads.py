from collections.abc import Iterable

from django.http import StreamingHttpResponse
from django.utils.http import content_disposition_header

_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "json": "application/json",
    "jsonl": "application/jsonl",
    "pdf": "application/pdf",
    "pub": "application/x-pem-file",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "zip": "application/zip",
}


def attachment(filename: str, chunks: Iterable[bytes]) -> StreamingHttpResponse:
    headers = {
        "Content-Type": _TYPES[filename.rpartition(".")[2]],
        "Content-Disposition": content_disposition_header(True, filename),
        "Cache-Control": "private, no-store",
    }
    return StreamingHttpResponse(chunks, headers=headers)
