"""Each run has an installation of its own, whose servers start when a test first needs them."""

import os
import shutil
import tempfile
from pathlib import Path

import pytest

from tests.support.browser import browser, page, sign_in  # noqa: F401
from tests.support.servers import worker_process

PASSWORD = "correct horse battery"
CAST = {
    "analyst": "Ana Lindqvist",
    "legal": "Leo Galloway",
    "admin": "Ada Minh",
    "auditor": "Audrey Torres",
}
PLAIN_TESTS = [
    *(f"contracts/{name}" for name in ("domain", "ingest", "retrieval", "extraction")),
    *(f"planning/{name}" for name in ("domain", "engine", "tables", "pipeline")),
    "contracts/verification",
    "contracts/test_reading.py",
]


@pytest.hookimpl(tryfirst=True)
def pytest_configure(config):
    for name in list(os.environ):
        if name.startswith("CONTRACT2PLAN_") or name in ("DATABASE_URL", "REDIS_URL"):
            del os.environ[name]
    only_hands_out_tests = config.getoption("numprocesses") and not hasattr(config, "workerinput")
    if only_hands_out_tests or _only_plain_tests(config):
        return

    from django.conf import settings

    from contract2plan_site.installation import configure

    if settings.configured:  # they would name a real database, which the tests would empty
        raise pytest.UsageError("Unset DJANGO_SETTINGS_MODULE: the tests make their own settings.")
    folder = Path(tempfile.mkdtemp(prefix="contract2plan-tests-"))
    config.add_cleanup(lambda: shutil.rmtree(folder, ignore_errors=True))
    os.environ["CONTRACT2PLAN_TIME_LIMIT"] = "10"
    configure(folder)
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
    settings.WHITENOISE_AUTOREFRESH = True  # or every test client lists the static files
    settings.DATABASES["default"]["CONN_MAX_AGE"] = 0  # the live server has a thread per request


def _only_plain_tests(config):
    plain = [Path(__file__).parent / folder for folder in PLAIN_TESTS]
    paths = [Path(argument.split("::")[0]).resolve() for argument in config.args]
    return all(any(path.is_relative_to(folder) for folder in plain) for path in paths)


@pytest.fixture(scope="session")
def servers():
    """The processes of "PostgreSQL" and "Valkey"."""
    from contract2plan_site.config import load_config
    from contract2plan_site.embedded import embedded_servers

    with embedded_servers(load_config(), durable=False) as started:
        yield {server.name: server for server in started}


@pytest.fixture(scope="session")
def django_db_setup(servers, django_test_environment, django_db_blocker):
    """The whole cluster is thrown away afterwards, so the tests use its one database."""
    from django.db import connections

    from contract2plan_site.installation import migrate

    with pytest.MonkeyPatch.context() as patch:
        _let_flush_pass_triggers(patch)
        with django_db_blocker.unblock():
            migrate()
        yield
        connections.close_all()


def _let_flush_pass_triggers(patch):
    """Django empties the tables after a transactional test, which append-only tables refuse."""
    from django.db.backends.postgresql.operations import DatabaseOperations

    flush = DatabaseOperations.execute_sql_flush
    patch.setattr(
        DatabaseOperations,
        "execute_sql_flush",
        lambda self, sql: flush(self, ["SET LOCAL session_replication_role = replica", *sql]),
    )


@pytest.fixture(autouse=True)
def _empty_queue_and_files(request):
    uses_database = {"db", "transactional_db", "live_server"} & set(request.fixturenames)
    if uses_database or request.node.get_closest_marker("django_db"):
        from django.conf import settings

        from contract2plan_site.health import queue_server
        from contract2plan_site.installation import mark_file_store

        request.getfixturevalue("django_db_setup")
        with queue_server() as server:
            server.flushall()
        shutil.rmtree(settings.MEDIA_ROOT, ignore_errors=True)
        mark_file_store()


@pytest.fixture
def worker(transactional_db):
    """A real `contract2plan worker` process on every queue."""
    with worker_process() as process:
        yield process


def _cast_member(role):
    @pytest.fixture(name=role)
    def member(db, django_user_model):
        user = django_user_model(username=role, name=CAST[role], role=role)
        user.email = f"{role}@example.com"
        user.set_password(PASSWORD)
        user.save()
        return user

    return member


analyst = _cast_member("analyst")
legal = _cast_member("legal")
admin = _cast_member("admin")
auditor = _cast_member("auditor")


@pytest.fixture
def password():
    """The password of everybody in the cast."""
    return PASSWORD
