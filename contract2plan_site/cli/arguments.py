import argparse
import math
from importlib.metadata import version
from pathlib import Path

QUEUES = ("read", "solve", "what_if")
CASE = "a case folder, or a ZIP file of one"
STATUSES = "Exit status: 0 done, 1 failed, 2 bad input, 3 needs review, 4 infeasible."


def parser() -> argparse.ArgumentParser:
    root = argparse.ArgumentParser(
        prog="contract2plan",
        description="Reads supply contracts and plans purchasing that keeps them.",
        epilog=STATUSES,
    )
    root.add_argument("--version", action="version", version=f"%(prog)s {version('contract2plan')}")
    commands = root.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, handler: str, summary: str) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=summary, description=summary, epilog=STATUSES)
        sub.set_defaults(handler=handler)
        if handler.startswith("app:"):
            sub.add_argument("--data-dir", type=Path, metavar="DIR", help="where data is kept")
        return sub

    serve = command("serve", "app:serve", "run the web app and its workers")
    serve.add_argument("--demo", action="store_true", help="add an invented company and logins")
    serve.add_argument("--host", default="127.0.0.1", help="default: %(default)s")
    serve.add_argument("--port", type=_port, default=8000, help="default: 8000; 0 takes a free one")
    serve.add_argument("--no-workers", action="store_true", help="leave jobs to other machines")

    worker = command("worker", "app:worker", "run one more worker")
    worker.add_argument(
        "--queue", dest="queues", action="append", choices=QUEUES, help="repeatable; default: all"
    )

    load = command("load", "app:load", "import a case folder into the app")
    load.add_argument("case", type=Path, metavar="CASE", help=CASE)

    plan = command("plan", "plan:plan", "plan a case folder, with no server")
    plan.add_argument("case", type=Path, metavar="CASE", help=CASE)
    plan.add_argument("--json", dest="as_json", action="store_true", help="print one JSON document")
    plan.add_argument(
        "--time-limit", type=_seconds, default=60.0, metavar="SECONDS", help="default: 60"
    )

    extract = command("extract", "extract:extract", "list the terms in documents")
    extract.add_argument("files", type=Path, nargs="+", metavar="FILE")
    extract.add_argument(
        "--json", dest="as_json", action="store_true", help="print one JSON document"
    )

    audit = command("verify-audit", "audit:verify_audit", "check an audit bundle, offline")
    audit.add_argument("bundle", type=Path, metavar="BUNDLE")
    audit.add_argument(
        "--public-key", type=Path, metavar="PEM", help="the signing-key.pub of whoever exported it"
    )

    backup = command("backup", "app:backup", "save the database, files and keys in one archive")
    backup.add_argument("archive", type=Path, metavar="ARCHIVE")

    restore = command("restore", "app:restore", "fill an empty installation from a backup")
    restore.add_argument("archive", type=Path, metavar="ARCHIVE")

    reset = command("reset-password", "app:reset_password", "unlock a user, with a new password")
    reset.add_argument("username", metavar="USERNAME")
    return root


def _port(text: str) -> int:
    if not (text.isdecimal() and int(text) <= 65535):
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 0 to 65535")
    return int(text)


def _seconds(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number of seconds above zero")
