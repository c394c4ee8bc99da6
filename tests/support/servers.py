"""Real processes for tests."""

import os
import re
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.error import URLError
from urllib.request import ProxyHandler, build_opener

import psutil
import psycopg

from contract2plan_site.datadir import DataDir
from contract2plan_site.embedded import postgres
from contract2plan_site.processes import Child

COMMAND = [sys.executable, "-m", "contract2plan_site"]
MANAGE = [sys.executable, Path(__file__).parents[2] / "manage.py"]
_workers = []


def wait_until(condition, *, seconds=120, every=0.1):
    """Return the condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"still waiting after {seconds} s"
        assert not any((worker.status or 0) > 0 for worker in _workers), "a worker has crashed"
        time.sleep(every)
    return value


def run(*arguments, command=COMMAND, env=None, **options):
    """Run `contract2plan` to its end. Whatever it is given, it never shows a traceback."""
    done = subprocess.run(
        [*command, *map(str, arguments)],
        env=os.environ | (env or {}),
        capture_output=True,
        text=True,
        timeout=300,
        **options,
    )
    assert "Traceback" not in done.stderr, done.stderr
    return done


@contextmanager
def worker_process(*queues, env=None):
    flags = [f"--queue={queue}" for queue in queues]
    child = Child("worker", [*COMMAND, "worker", *flags], env=os.environ | (env or {}))
    child.start()
    _workers.append(child)
    try:
        yield child
    finally:
        _workers.remove(child)
        child.stop(patience=0)


class Server:
    """`contract2plan serve` on a data folder of its own. As a context, it is ready inside."""

    def __init__(self, data_dir, *flags, env=None, under=()):
        self.data_dir = data_dir
        self.log = data_dir.with_suffix(".log")
        command = [*under, *COMMAND, "serve", "--port=0", "--data-dir", data_dir, *flags]
        self.child = Child("serve", command, log=self.log, env=os.environ | (env or {}))

    def __enter__(self):
        self.log.unlink(missing_ok=True)
        self.child.start()
        wait_until(lambda: "Ctrl-C" in self.output or not self.child.running)
        assert self.child.running, self.output
        self.url = re.search(r"ready at (\S+)/", self.output)[1]
        return self

    def __exit__(self, *error):
        if self.child.running:
            children = psutil.Process(self.child.pid).children()
            if psutil.Process(self.child.pid).name() == "strace":  # which keeps signals to itself
                children[0].send_signal(signal.SIGTERM)
                wait_until(lambda: not self.child.running)
        self.child.stop(patience=30)

    @property
    def output(self):
        return self.log.read_text()

    def status(self, path):
        try:
            with build_opener(ProxyHandler({})).open(self.url + path, timeout=30) as response:
                return response.status
        except URLError as error:
            return getattr(error, "code", None)

    def shell(self, code):
        """Run Python against this installation, and return what it prints."""
        env = {"CONTRACT2PLAN_DATA_DIR": str(self.data_dir)}
        return run("shell", "--verbosity=0", "-c", code, command=MANAGE, env=env).stdout.strip()

    def connect(self):
        data = DataDir(self.data_dir)
        return psycopg.connect(
            host=str(postgres.socket_folder(data)),
            port=postgres.PORT,
            user=postgres.USER,
            dbname=postgres.DATABASE,
            password=data.secret("database-password"),
        )

    def column(self, query):
        with self.connect() as connection:
            return [row[0] for row in connection.execute(query)]


def alive(processes):
    living = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                living.append(process)
    return living
