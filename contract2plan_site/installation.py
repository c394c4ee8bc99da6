"""What every command does before it touches the app: settings, servers, migrations."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import django
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.db import DatabaseError, OperationalError, connection, connections
from django.db.migrations.executor import MigrationExecutor
from redis import RedisError

from contract2plan_site.config import Config, load_config, variable
from contract2plan_site.datadir import DataDir, DataDirBusyError
from contract2plan_site.embedded import embedded_servers
from contract2plan_site.health import queue_server
from contracts.domain.errors import BadInputError

SETUP_LOCK = 0x43_32_50_00  # any number that no other advisory lock uses
JOIN_SECONDS = 20
STORE_MARK = ".contract2plan"


def configure(data_dir: Path | None = None) -> Config:
    """Point this process and its children at one installation, making its secrets if it is new."""
    data = DataDir(data_dir or load_config().data_dir)
    os.environ[variable("data_dir")] = str(data.root)
    os.environ["DJANGO_SETTINGS_MODULE"] = "contract2plan_site.settings"
    config = load_config()
    data.prepare(config.signing_key_file)
    return config


@contextmanager
def connected(config: Config) -> Iterator[None]:
    """Use the servers that run on this data folder, or else run them meanwhile."""
    django.setup()
    with ExitStack() as stack:
        try:
            stack.enter_context(embedded_servers(config))
        except DataDirBusyError:
            await_servers(JOIN_SECONDS)
        else:
            await_servers(0)
        stack.callback(connections.close_all)
        try:
            yield
        except OperationalError as error:
            raise BadInputError(f"PostgreSQL failed: {str(error).splitlines()[0]}") from None


def join(config: Config) -> None:
    """For a worker, which starts no server and runs no migration: `serve` does both."""
    django.setup()
    if config.uses_embedded_servers and not DataDir(config.data_dir).runtime.exists():
        raise BadInputError(
            f"No server is running on {config.data_dir}. Start `contract2plan serve` there, "
            "give its --data-dir, or set DATABASE_URL and REDIS_URL."
        )
    _await(lambda: _server_fault() or _readiness_fault(), JOIN_SECONDS)


def await_servers(seconds: float) -> None:
    _await(_server_fault, seconds)


def _await(find_fault: Callable[[], str], seconds: float) -> None:
    deadline = time.monotonic() + seconds
    while fault := find_fault():
        if time.monotonic() >= deadline:
            raise BadInputError(fault)
        time.sleep(0.2)


@contextmanager
def setup_lock() -> Iterator[None]:
    """Machines that start together take turns."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [SETUP_LOCK])
    try:
        yield
    finally:
        connection.close()


def migrate() -> None:
    with setup_lock():
        if _migrations_are_due():
            try:
                call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
            except DatabaseError as error:
                raise BadInputError(
                    "Cannot migrate the database. It must be Contract2Plan's alone, and its user "
                    f"must own it. {str(error).splitlines()[0]}"
                ) from None
        mark_file_store()


def mark_file_store() -> None:
    """Lets a worker tell the shared store from an empty folder of its own."""
    try:
        if not default_storage.exists(STORE_MARK):
            default_storage.save(STORE_MARK, ContentFile(b""))
    except OSError as error:
        raise BadInputError(f"Cannot write to the file store: {error}") from None


def _migrations_are_due() -> bool:
    executor = MigrationExecutor(connection)
    loader = executor.loader
    applied = {step for step in loader.applied_migrations if step[0] in loader.migrated_apps}
    if applied - set(loader.disk_migrations):
        raise BadInputError("This database is from a newer Contract2Plan. Upgrade this one.")
    return bool(executor.migration_plan(loader.graph.leaf_nodes()))


def _readiness_fault() -> str:
    if _migrations_are_due():
        return "The database is not migrated yet. Start this version's `contract2plan serve` first."
    if not default_storage.exists(STORE_MARK):
        return (
            "This worker cannot see the server's files. Give both the same --data-dir, "
            f"{variable('files_dir')} or {variable('s3_bucket')}."
        )
    return ""


def _server_fault() -> str:
    try:
        connection.ensure_connection()
    except OperationalError as error:
        return f"Cannot reach PostgreSQL. Check DATABASE_URL. {str(error).splitlines()[0]}"
    try:
        with queue_server() as server:
            server.ping()
    except RedisError as error:
        return f"Cannot reach Redis. Check REDIS_URL. {error}"
    return ""
