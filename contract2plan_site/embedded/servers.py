"""Start whichever servers the environment does not name, and stop them afterwards."""

import json
import os
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import psutil

from contract2plan_site.config import Config
from contract2plan_site.datadir import DataDir
from contract2plan_site.embedded.postgres import postgres_answers, postgres_server
from contract2plan_site.embedded.valkey import valkey_answers, valkey_server
from contract2plan_site.processes import Child, family_of, is_root, kill_all
from contracts.domain.errors import BadInputError

START_SECONDS = 300  # recovery after a power cut can be slow
START_ATTEMPTS = 5


@contextmanager
def embedded_servers(config: Config, *, durable: bool = True) -> Iterator[list[Child]]:
    """Raises DataDirBusyError if another process already runs them."""
    data = DataDir(config.data_dir)
    servers: list[Child] = []
    with ExitStack() as stack:
        if config.uses_embedded_servers:
            stack.enter_context(data.lock())
            end_orphans(data)
            stack.enter_context(_runtime_folder(data.runtime))
        if not config.redis_url:
            servers.append(valkey_server(data))
            stack.callback(servers[-1].stop)
            _start(servers[-1], lambda: valkey_answers(data))
        if not config.database_url:
            servers.append(postgres_server(data, durable=durable))
            stack.callback(servers[-1].stop)
            _start(servers[-1], lambda: postgres_answers(data))
        if servers:
            note_children(data)
        yield servers


def note_children(data: DataDir) -> None:
    """Leave word of our children for the next start, in case we are killed and they are not."""
    born = {}
    for child in psutil.Process().children():
        with suppress(psutil.NoSuchProcess):
            born[child.pid] = child.create_time()
    (data.root / "processes.json").write_text(json.dumps([str(data.root), born]))


def end_orphans(data: DataDir) -> None:
    try:
        root, born = json.loads((data.root / "processes.json").read_text())
    except (FileNotFoundError, ValueError):
        return
    if root != str(data.root):  # a copy of a folder whose server may be running
        return
    for pid, birth in born.items():
        family = family_of(int(pid))
        if family and family[0].create_time() == birth:
            kill_all(family)


def _start(server: Child, answers: Callable[[], bool]) -> None:
    """A server that was killed a moment ago may still hold its memory, so try a few times."""
    deadline = time.monotonic() + START_SECONDS
    for attempt in range(START_ATTEMPTS):
        time.sleep(attempt / 2)
        server.start()
        while server.running and time.monotonic() < deadline:
            if answers():
                return
            time.sleep(0.02)
        server.stop()
    raise BadInputError(f"{server.name} did not start. {server.log} ends:\n{server.last_words()}")


@contextmanager
def _runtime_folder(folder: Path) -> Iterator[None]:
    if folder.exists() and folder.lstat().st_uid != os.geteuid():
        raise BadInputError(f"{folder} belongs to another user. Have it removed.")
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(mode=0o700)
    if is_root():
        folder.chmod(0o711)  # `nobody` passes through to its own socket
    try:
        yield
    finally:
        shutil.rmtree(folder, ignore_errors=True)
