"""The commands that work on an installation. Models can be imported only once Django is set up."""

import os
from contextlib import suppress
from pathlib import Path

from contract2plan_site.cli.arguments import QUEUES
from contract2plan_site.cli.console import Exit, say, show
from contract2plan_site.config import variable
from contract2plan_site.datadir import DataDir
from contract2plan_site.installation import configure, connected, join, migrate


def serve(*, data_dir: Path | None, demo: bool, host: str, port: int, no_workers: bool) -> Exit:
    from contract2plan_site.supervisor import reserve_port, supervise
    from contracts.extraction.llm import LlmSettings

    LlmSettings.from_environment()  # a mistake shows now, and not at the first upload
    with reserve_port(host, port) as listener, suppress(KeyboardInterrupt):
        supervise(configure(data_dir), listener, demo=demo, queues=() if no_workers else QUEUES)
    say("Contract2Plan has stopped.")
    return Exit.DONE


def worker(*, data_dir: Path | None, queues: list[str] | None) -> Exit:
    from contracts.extraction.llm import LlmSettings

    config = configure(data_dir)
    os.environ.setdefault(variable("llm_cache"), str(config.data_dir / "llm-cache"))
    LlmSettings.from_environment()
    join(config)
    from contract2plan_site.worker import work

    work(queues or QUEUES)
    return Exit.DONE


def load(*, data_dir: Path | None, case: Path) -> Exit:
    from planning.tables import unpacked

    with unpacked(case) as folder, connected(config := configure(data_dir)):
        migrate()
        from review.services import import_case

        imported = import_case(folder=folder, actor=None)
    say(*imported.notices)
    show(
        f"Loaded {imported.rows:,} rows and {imported.new_documents:,} new documents "
        f"({imported.known_documents:,} were there already) into {config.data_dir}."
    )
    if imported.new_documents:
        show("The workers of `contract2plan serve` read them in the background.")
    return Exit.DONE


def backup(*, data_dir: Path | None, archive: Path) -> Exit:
    config = configure(data_dir)
    with connected(config):
        from contract2plan_site.backup import write_backup

        manifest = write_backup(archive, DataDir(config.data_dir))
    show(f"Saved {manifest.rows:,} rows and {manifest.files:,} files in {archive}.")
    return Exit.DONE


def restore(*, data_dir: Path | None, archive: Path) -> Exit:
    config = configure(data_dir)
    with connected(config):
        from contract2plan_site.backup import restore_backup

        manifest = restore_backup(archive, DataDir(config.data_dir))
        migrate()
    show(f"Restored {manifest.rows:,} rows and {manifest.files:,} files from {archive}.")
    return Exit.DONE


def reset_password(*, data_dir: Path | None, username: str) -> Exit:
    with connected(configure(data_dir)):
        migrate()
        from contract2plan_site.signin.accounts import give_new_password

        show(give_new_password(username))
    return Exit.DONE
