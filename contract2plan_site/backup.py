"""One ZIP archive with every table, every file and the keys.

Tables are in PostgreSQL's COPY text, beside the names of the migrations that shaped them. Unlike
a dump, that moves between versions of PostgreSQL in both directions and needs no other program.
"""

import os
import shutil
import tempfile
import zipfile
import zlib
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path, PurePosixPath

from django.conf import settings
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder
from psycopg import sql
from pydantic import BaseModel, ValidationError

from contract2plan_site.datadir import DataDir
from contract2plan_site.installation import setup_lock
from contracts.domain.errors import BadInputError
from contracts.storage import STAGED, stored_names

FORMAT = 1
MANIFEST = "manifest.json"
NOT_SAVED = {"django_migrations", "django_session"}
KEYS = ("secret-key", "signing-key.pem")
CHUNK = 1 << 20


class Manifest(BaseModel):
    format: int
    version: str
    made_at: datetime
    migrations: list[tuple[str, str]]
    tables: dict[str, list[str]]  # with their columns
    rows: int = 0
    files: int = 0


def write_backup(archive: Path, data: DataDir) -> Manifest:
    """Safe while the app runs: rows go first, and each file was stored before its row."""
    if archive.exists():
        raise BadInputError(f"{archive} exists already. Choose another name.")
    if not MigrationRecorder(connection).has_table():
        raise BadInputError(f"There is nothing to back up in {data.root}. Check --data-dir.")
    try:
        with tempfile.NamedTemporaryFile(
            dir=archive.parent, prefix=".draft-", delete=False
        ) as draft:
            try:
                with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as zipped:
                    manifest = _save_tables(zipped)
                    manifest.files = _save_files(zipped)
                    zipped.writestr("keys/secret-key", settings.SECRET_KEY)
                    zipped.writestr("keys/signing-key.pem", settings.SIGNING_KEY_FILE.read_bytes())
                    zipped.writestr(MANIFEST, manifest.model_dump_json(indent=1))
                draft.flush()
                os.fsync(draft.fileno())
                Path(draft.name).rename(archive)
            finally:
                Path(draft.name).unlink(missing_ok=True)
    except OSError as error:
        raise BadInputError(f"Cannot write {archive}: {error.strerror}.") from None
    return manifest


def restore_backup(archive: Path, data: DataDir) -> Manifest:
    """The database is filled in one transaction, so a restore that fails can be tried again."""
    try:
        with zipfile.ZipFile(archive) as zipped, setup_lock(), transaction.atomic():
            manifest = _manifest(zipped, archive)
            if connection.introspection.table_names():
                raise BadInputError(
                    "This installation already has data, and a restore never overwrites any. "
                    "Give it a new --data-dir, or an empty database."
                )
            if damaged := zipped.testzip():
                raise BadInputError(f"{archive} is damaged at {damaged}.")
            _restore_tables(zipped, manifest)
            _restore_files(zipped)
            for name in KEYS:
                data.replace_secret(name, zipped.read(f"keys/{name}").decode())
    except (zipfile.BadZipFile, zlib.error, KeyError, ValidationError):
        raise BadInputError(f"{archive} is not a whole Contract2Plan backup.") from None
    except OSError as error:
        raise BadInputError(f"Cannot restore {archive}: {error.strerror}.") from None
    return manifest


def _save_tables(zipped: zipfile.ZipFile) -> Manifest:
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        cursor.execute(
            "SELECT table_name, array_agg(column_name::text ORDER BY ordinal_position)"
            " FROM information_schema.columns"
            " WHERE table_schema = current_schema() AND is_generated = 'NEVER' GROUP BY 1"
        )
        ours = set(connection.introspection.django_table_names()) - NOT_SAVED
        manifest = Manifest(
            format=FORMAT,
            version=version("contract2plan"),
            made_at=datetime.now(UTC),
            tables={table: columns for table, columns in cursor.fetchall() if table in ours},
            migrations=sorted(MigrationRecorder(connection).applied_migrations()),
        )
        for table, columns in manifest.tables.items():
            with (
                zipped.open(f"tables/{table}.copy", "w", force_zip64=True) as member,
                cursor.copy(_copy(table, columns, "TO STDOUT")) as rows,
            ):
                for row in rows:
                    member.write(row)
                    manifest.rows += 1
    return manifest


def _save_files(zipped: zipfile.ZipFile) -> int:
    """Files that wait in an import's preview are left out: they may go at any moment."""
    names = [name for name in stored_names("") if not name.startswith(f"{STAGED}/")]
    for name in names:
        with default_storage.open(name) as file, zipped.open(f"files/{name}", "w") as member:
            shutil.copyfileobj(file, member, CHUNK)
    return len(names)


def _manifest(zipped: zipfile.ZipFile, archive: Path) -> Manifest:
    manifest = Manifest.model_validate_json(zipped.read(MANIFEST))
    known = MigrationExecutor(connection).loader.disk_migrations
    if manifest.format > FORMAT or not set(manifest.migrations) <= set(known):
        raise BadInputError(
            f"{archive} comes from version {manifest.version}. Upgrade to it first."
        )
    return manifest


def _restore_tables(zipped: zipfile.ZipFile, manifest: Manifest) -> None:
    """Build the tables as they were then. The usual migration brings them up to date afterwards."""
    executor = MigrationExecutor(connection)
    graph = executor.loader.graph
    needed = (step for last in manifest.migrations for step in graph.forwards_plan(last))
    plan = [(graph.nodes[step], False) for step in dict.fromkeys(needed)]
    state = executor.migrate(manifest.migrations, plan=plan)
    with connection.cursor() as cursor:
        cursor.execute("SET CONSTRAINTS ALL DEFERRED")
        for table, columns in manifest.tables.items():
            with (
                zipped.open(f"tables/{table}.copy") as member,
                cursor.copy(_copy(table, columns, "FROM STDIN")) as rows,
            ):
                shutil.copyfileobj(member, rows, CHUNK)
        models = state.apps.get_models(include_auto_created=True)
        for statement in connection.ops.sequence_reset_sql(no_style(), models):
            cursor.execute(statement)


def _restore_files(zipped: zipfile.ZipFile) -> None:
    for member in zipped.namelist():
        folder, _, name = member.partition("/")
        if folder != "files":
            continue
        if name.startswith("/") or ".." in PurePosixPath(name).parts:
            raise BadInputError(f"The backup names a file outside the store: {member}")
        if not default_storage.exists(name):
            default_storage.save(name, ContentFile(zipped.read(member)))


def _copy(table: str, columns: list[str], direction: str) -> sql.Composed:
    names = sql.SQL(", ").join(map(sql.Identifier, columns))
    return sql.SQL("COPY {} ({}) {}").format(sql.Identifier(table), names, sql.SQL(direction))
