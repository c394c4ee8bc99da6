"""Many reviewers answering at once, against one alone: `python -m benchmarks.reviewers`.

Each reviewer is a thread that opens its questions on the real web server, on loopback, and then
answers them with no pause. Every fifth is one that another reviewer has opened too. The questions
are made up, and no worker runs. It exits with 1 on any error, lost or doubled answer.
"""

import argparse
import socket
import statistics
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import requests
from django.conf import settings
from django.db import connection
from django.test import Client
from lxml import html

from contract2plan_site.demo import build_case
from contract2plan_site.installation import configure, connected, migrate
from contract2plan_site.processes import Child
from contracts.domain.questions import Candidate, Confirm, Question, QuestionKind, Role

CONTESTED_EVERY = 5
PATIENCE_SECONDS = 120
OUTCOMES = {302: "recorded", 200: "overtaken"}


class Attempt(NamedTuple):
    task: int
    reason: str  # unique, so that it can be looked for afterwards
    outcome: str
    seconds: float


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--reviewers", type=int, default=20)
    parser.add_argument("--answers", type=int, default=10, help="for each reviewer")
    given = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as scratch,
        connected(configure(Path(scratch) / "data")),
        socket.create_server(("127.0.0.1", 0)) as listener,
    ):
        if connection.introspection.table_names():
            sys.exit("This database is in use. Give the benchmark an empty one.")
        migrate()
        _load_demo(Path(scratch))
        command = [sys.executable, "-m", "contract2plan_site.web", str(listener.fileno())]
        server = Child("The web server", command, pass_fds=[listener.fileno()])
        server.start()
        try:
            address = f"http://127.0.0.1:{listener.getsockname()[1]}"
            print("reviewers  recorded  overtaken  errors  lost  a second  median ms  p95 ms")
            sound = [_round(address, count, given.answers) for count in (1, given.reviewers)]
        finally:
            server.stop()
    sys.exit(0 if all(sound) else 1)


def _load_demo(scratch: Path) -> None:
    from review.services import import_case

    import_case(folder=build_case(scratch / "demo", scan=False), actor=None)


def _round(address: str, reviewers: int, answers: int) -> bool:
    from review.models import AnswerRevision

    tasks = [[_ask(f"{reviewers}-{r}-{n}") for n in range(answers)] for r in range(reviewers)]
    for second in range(1, reviewers, 2):
        tasks[second][::CONTESTED_EVERY] = tasks[second - 1][::CONTESTED_EVERY]
    sessions = [_signed_in(f"reviewer-{reviewers}-{number}") for number in range(reviewers)]
    with ThreadPoolExecutor(reviewers) as pool:
        forms = list(pool.map(_open, [address] * reviewers, sessions, tasks))
        started = time.perf_counter()
        attempts = [
            a for own in pool.map(_answer, [address] * reviewers, sessions, forms) for a in own
        ]
        seconds = time.perf_counter() - started
    asked = {task for own in tasks for task in own}
    stored = list(AnswerRevision.objects.filter(task__in=asked).values_list("task", "reason"))
    promised = {(a.task, a.reason) for a in attempts if a.outcome == "recorded"}
    lost, outcomes = len(promised.difference(stored)), Counter(a.outcome for a in attempts)
    times = [1000 * attempt.seconds for attempt in attempts]
    print(
        f"{reviewers:9} {outcomes['recorded']:9} {outcomes['overtaken']:10} {outcomes['error']:7} "
        f"{lost:5} {len(attempts) / seconds:9.1f} {statistics.median(times):10.0f} "
        f"{statistics.quantiles(times, n=20, method='inclusive')[-1]:7.0f}"
    )
    return not (lost or outcomes["error"]) and len(stored) == len(promised) == len(asked)


def _ask(key: str) -> int:
    from review.models import Task
    from review.services.asking import task_fields

    question = Question(
        key=key,
        basis="",
        kind=QuestionKind.HISTORY,
        field="scope",
        text="Were there no orders before the plan starts?",
        blocking=False,
        role=Role.ANALYST,
        candidates=(Candidate("There were none", Confirm()),),
    )
    return Task.objects.create(asker=Task.Asker.PERSON, **task_fields(question)).pk


def _signed_in(name: str) -> requests.Session:
    from review.services import create_user

    client, session = Client(), requests.Session()
    client.force_login(
        create_user(username=name, name=name, role="analyst", password=None, actor=None)
    )
    session.trust_env = False  # no proxy stands between us and loopback
    session.cookies[settings.SESSION_COOKIE_NAME] = client.cookies[
        settings.SESSION_COOKIE_NAME
    ].value
    return session


def _open(address: str, session: requests.Session, tasks: list[int]) -> dict[int, dict[str, str]]:
    forms = {}
    for task in tasks:
        page = session.get(f"{address}/queue/{task}/", timeout=PATIENCE_SECONDS)
        page.raise_for_status()
        inputs = html.fromstring(page.text).iterfind(".//form[@class='answer']//input")
        forms[task] = {field.get("name", ""): field.get("value", "") for field in inputs}
    return forms


def _answer(
    address: str, session: requests.Session, forms: dict[int, dict[str, str]]
) -> list[Attempt]:
    attempts = []
    for task, form in forms.items():
        reason, started = f"Session {id(session)} on {task}", time.perf_counter()
        reply = session.post(
            f"{address}/queue/{task}/",
            form | {"reason": reason},
            allow_redirects=False,
            timeout=PATIENCE_SECONDS,
        )
        outcome = OUTCOMES.get(reply.status_code, "error")
        if outcome == "overtaken" and not ("meanwhile" in reply.text and reason in reply.text):
            outcome = "error"
        attempts.append(Attempt(task, reason, outcome, time.perf_counter() - started))
    return attempts


if __name__ == "__main__":
    main()
