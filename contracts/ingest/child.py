"""The child that `IsolatedReader` starts: it reads the files that it is sent until it is ended."""

import os
import resource
import signal
import sys
import threading
import time
from contextlib import suppress
from multiprocessing.connection import Connection

from contracts.ingest.files import ingest
from contracts.ingest.limits import UnreadableFile

_WATCH_SECONDS = 0.5


def serve() -> None:
    descriptor, parent = map(int, sys.argv[1:])
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to act on
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # a dump would hold the contract
    threading.Thread(target=_die_with, args=[parent], daemon=True).start()
    connection = Connection(descriptor)
    with suppress(EOFError, ConnectionError):
        while True:
            name, data, render = connection.recv()
            try:
                connection.send(
                    ingest(name, data, render=render, on_page=lambda *done: connection.send(done))
                )
            except UnreadableFile as refusal:
                connection.send(refusal)


def _die_with(parent: int) -> None:
    """A worker that is killed outright has no chance to end its child."""
    while os.getppid() == parent:
        time.sleep(_WATCH_SECONDS)
    os._exit(1)
