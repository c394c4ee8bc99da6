"""One record is one line, whatever a file's name or a comment holds."""

import json
import logging
import re
import time
import uuid
from collections.abc import Callable
from contextvars import ContextVar
from datetime import UTC, datetime
from typing import Any

from django.http import HttpRequest, HttpResponse

CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]")
STANDARD_FIELDS = {*vars(logging.makeLogRecord({})), "message", "asctime", "request"}
CHATTY_LIBRARIES = ("botocore", "haystack", "httpx", "pgtrigger", "RapidOCR", "wordllama")

logger = logging.getLogger("contract2plan.request")
trace: ContextVar[str] = ContextVar("trace", default="")  # the request or job at hand


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "process": record.process,
            "trace": trace.get(),
            "message": record.getMessage(),
        }
        entry |= {key: value for key, value in vars(record).items() if key not in STANDARD_FIELDS}
        if record.exc_info:
            entry["exception"] = self.formatException(record.exc_info)
        return json.dumps(entry, default=str)


class TextFormatter(logging.Formatter):
    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)s %(name)s: %(message)s", "%H:%M:%S")

    def format(self, record: logging.LogRecord) -> str:
        """A traceback's lines are indented, so none can pass for a record of its own."""
        return "\n    ".join(map(_escape, super().format(record).split("\n")))

    def formatMessage(self, record: logging.LogRecord) -> str:  # noqa: N802
        return _escape(super().formatMessage(record))


def _escape(text: str) -> str:
    return CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)


def _is_no_probe(record: logging.LogRecord) -> bool:
    """A 503 from /healthz is its answer, and no error."""
    return getattr(getattr(record, "request", None), "path", "") != "/healthz"


def logging_settings(*, style: str, level: str) -> dict[str, Any]:
    formatter = JsonFormatter if style == "json" else TextFormatter
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"line": {"()": formatter}},
        "handlers": {
            "stderr": {"class": "logging.StreamHandler", "formatter": "line", "level": level}
        },
        "root": {"handlers": ["stderr"], "level": level},
        "loggers": {
            "django": {"handlers": [], "level": level},
            # The request log has each 404 already.
            "django.request": {"level": "ERROR", "filters": [_is_no_probe]},
            "axes": {"level": "ERROR"},  # the audit trail has each refused sign-in
            "waitress.queue": {"level": "ERROR"},
            **{name: {"level": "WARNING"} for name in CHATTY_LIBRARIES},
        },
    }


def log_requests(
    respond: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    """Logs the route and not the address, which may hold a reset token or a search."""

    def middleware(request: HttpRequest) -> HttpResponse:
        trace.set(uuid.uuid4().hex[:16])
        started = time.perf_counter()
        response = respond(request)
        response["X-Request-ID"] = trace.get()
        route = "/" + request.resolver_match.route if request.resolver_match else "(no route)"
        facts = {
            "method": request.method,
            "route": route,
            "status": response.status_code,
            "milliseconds": round(1000 * (time.perf_counter() - started)),
        }
        logger.info("%s %s %s", request.method, route, response.status_code, extra=facts)
        return response

    return middleware
