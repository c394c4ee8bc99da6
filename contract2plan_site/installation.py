"""What every command does before it touches the app: settings, servers, migrations."""

import os
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import django
from django.core.management import call_command
from django.db import OperationalError, connection, connections
from redis import RedisError

from contract2plan_site.config import Config, load_config, variable
from contract2plan_site.datadir import DataDir, DataDirBusyError
from contract2plan_site.embedded import embedded_servers
from contract2plan_site.health import queue_server
from contracts.domain.errors import BadInputError

SETUP_LOCK = 0x43_32_50_00  # any number that no other advisory lock uses
JOIN_SECONDS = 30


def configure(data_dir: Path | None = None) -> Config:
    """Point this process and its children at one installation, making its secrets if it is new."""
    data = DataDir(data_dir or load_config().data_dir)
    os.environ[variable("data_dir")] = str(data.root)
    os.environ["DJANGO_SETTINGS_MODULE"] = "contract2plan_site.settings"
    config = load_config()
    data.prepare()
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
        yield


def await_servers(seconds: float) -> None:
    deadline = time.monotonic() + seconds
    while fault := _server_fault():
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
        call_command("migrate", interactive=False, verbosity=0, skip_checks=True)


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
