import json
import logging

import pytest

from contract2plan_site.logs import JsonFormatter, TextFormatter

NAME = "quote.pdf\n12:00:00 INFO all is well\x1b[2J"


def record(**extra):
    return logging.makeLogRecord({"msg": "Read %s", "args": (NAME,), "levelname": "INFO", **extra})


def test_a_json_record_is_one_line_with_its_fields():
    line = JsonFormatter().format(record(status=200))

    assert line.isprintable()
    assert (json.loads(line)["message"], json.loads(line)["status"]) == (f"Read {NAME}", 200)


def test_a_text_record_is_one_printable_line():
    assert TextFormatter().format(record()).isprintable()


@pytest.mark.django_db
def test_the_request_log_holds_the_route_but_no_token(client, caplog):
    with caplog.at_level(logging.INFO, "contract2plan.request"):
        response = client.get("/accounts/reset/MQ/secret-token/")

    assert caplog.messages == ["GET /accounts/reset/<uidb64>/<token>/ 200"]
    assert response["X-Request-ID"]
