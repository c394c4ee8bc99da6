"""`serve`: starts each part as a process of its own, restarts any that dies, and stops them all."""

import errno
import http.client
import logging
import signal
import socket
import sys
import time
from collections.abc import Sequence
from contextlib import ExitStack, closing
from types import FrameType

import django
from django.conf import settings
from django.db import connections

from contract2plan_site.config import Config
from contract2plan_site.datadir import DataDir
from contract2plan_site.embedded import embedded_servers, note_children
from contract2plan_site.installation import await_servers, migrate, setup_lock
from contract2plan_site.processes import Child
from contracts.domain.errors import BadInputError

PYTHON = (sys.executable, "-P", "-m")  # -P: a folder named planning/ where we start is not ours
ENDINGS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)

logger = logging.getLogger(__name__)


def reserve_port(host: str, port: int) -> socket.socket:
    """Before anything else starts, so that a busy port costs nothing."""
    listener = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET)
    listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind((host, port))
    except OSError as error:
        listener.close()
        raise _cannot_listen(host, port, error) from None
    return listener


def supervise(
    config: Config, listener: socket.socket, *, demo: bool, queues: Sequence[str]
) -> None:
    """Runs until it is interrupted."""
    for ending in ENDINGS:
        if ending != signal.SIGHUP or signal.getsignal(ending) != signal.SIG_IGN:  # nohup
            signal.signal(ending, _interrupt_once)
    django.setup()
    data = DataDir(config.data_dir)
    with embedded_servers(config) as servers, ExitStack() as stack:
        stack.callback(connections.close_all)
        await_servers(0)
        migrate()
        parts = [*map(_worker, queues), _web(listener)]
        for part in parts:
            stack.callback(part.stop)
        logins = _first_steps(data, demo=demo)
        _listen(listener)
        for part in parts:
            part.start()
        if servers:
            note_children(data)
        _await_ready(listener, parts, "/healthz" if queues else "/livez")
        print(_banner(listener, data, logins), flush=True)
        while True:
            time.sleep(1)
            if _revive([*servers, *parts]) and servers:
                note_children(data)


def _interrupt_once(number: int, frame: FrameType | None) -> None:
    """A second Ctrl-C must not cut the clean-up short."""
    for ending in ENDINGS:
        signal.signal(ending, signal.SIG_IGN)
    raise KeyboardInterrupt


def _worker(queue: str) -> Child:
    """Killed without ado: a job that is cut short is taken up again."""
    command = [*PYTHON, "contract2plan_site", "worker", "--queue", queue]
    return Child(f"The {queue} worker", command, stop_signals=[signal.SIGKILL])


def _web(listener: socket.socket) -> Child:
    command = [*PYTHON, "contract2plan_site.web", str(listener.fileno())]
    return Child("The web server", command, pass_fds=[listener.fileno()])


def _first_steps(data: DataDir, *, demo: bool) -> list[str]:
    from contract2plan_site.demo.loading import load_demo
    from contract2plan_site.signin.accounts import ensure_first_admin

    with setup_lock():
        return load_demo(data) if demo else ensure_first_admin(data)


def _listen(listener: socket.socket) -> None:
    try:
        listener.listen(1024)
    except OSError as error:
        host, port = listener.getsockname()[:2]
        raise _cannot_listen(host, port, error) from None


def _cannot_listen(host: str, port: int, error: OSError) -> BadInputError:
    if error.errno == errno.EADDRINUSE:
        return BadInputError(f"Port {port} is already in use. Choose another with --port.")
    return BadInputError(f"Cannot listen on {host} port {port}: {error.strerror}.")


def _await_ready(listener: socket.socket, parts: Sequence[Child], probe: str) -> None:
    while not _answers(listener, probe):
        for part in parts:
            if not part.running:
                raise BadInputError(f"{part.name} did not start. Its message is above.")
        time.sleep(0.2)


def _answers(listener: socket.socket, probe: str) -> bool:
    with closing(http.client.HTTPConnection(*_address(listener), timeout=2)) as client:
        try:
            client.request("GET", probe)
            return client.getresponse().status == 200
        except (OSError, http.client.HTTPException):
            return False


def _address(listener: socket.socket) -> tuple[str, int]:
    host, port = listener.getsockname()[:2]
    return {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host), port


def _banner(listener: socket.socket, data: DataDir, logins: Sequence[str]) -> str:
    host, port = _address(listener)
    local = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
    lines = ["", f"Contract2Plan is ready at {settings.PUBLIC_URL or local}/", "", *logins]
    return "\n".join([*lines, f"Its data is in {data.root}. Ctrl-C stops it."])


def _revive(parts: Sequence[Child]) -> bool:
    stopped = [part for part in parts if not part.running]
    for part in stopped:
        logger.warning("%s stopped. Starting it again.", part.name)
        part.start()
    return bool(stopped)
