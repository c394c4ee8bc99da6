"""The demo's story, told to a real `serve --demo` while its every connection is watched."""

import re
import shutil
from ipaddress import ip_address

import pytest

from tests.support.servers import Server, wait_until

STRACE = shutil.which("strace")
WATCH = [
    "--follow-forks",
    "--seccomp-bpf",
    "--quiet=all",
    "--trace=connect,sendto,sendmsg,sendmmsg",
]
RUNS = "SELECT status FROM planning_run ORDER BY id"
ANSWER = """
from review.services import answer_task
task = Task.objects.get({task})
ruling = next(c.ruling for c in task.question.candidates if {choice})
user = User.objects.get(username=task.role)
answer_task(task=task, ruling=ruling, reason="Checked", actor=user, seen=task.version)
"""


@pytest.fixture(scope="module")
def story(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    trace = folder / "connections"
    under = [STRACE, *WATCH, "--string-limit=0", "--output", trace] if STRACE else []
    env = {"CONTRACT2PLAN_TIME_LIMIT": "4"}
    with Server(folder / "data", "--demo", env=env, under=under) as server:
        told = {"server": server, "trace": trace}
        told["first"] = wait_until(lambda: server.column(RUNS)[0], seconds=300, every=0.5)
        told["questions"] = server.column(
            "SELECT ARRAY[kind, field, role, blocking::text] FROM review_task WHERE state = 'open'"
        )
        server.shell(ANSWER.format(task="blocking=True", choice="'6.40' in c.label"))
        wait_until(lambda: server.column(RUNS) == ["planned"], every=0.5)
        server.shell(ANSWER.format(task="kind='substitution'", choice="c.ruling.approved"))
        wait_until(lambda: server.column(RUNS) == ["planned", "planned"], every=0.5)
        costs = server.shell("for plan in Plan.objects.order_by('pk'): print(plan.cost.total)")
        told["costs"] = [float(cost) for cost in costs.split()]
    return told


def test_three_logins_are_printed(story):
    logins = re.findall(r"^  (\w+) +\w{5}-\w{5}-\w{5}$", story["server"].output, re.MULTILINE)

    assert logins == ["analyst", "legal", "admin"]


def test_the_first_run_stops_at_the_gate_with_just_the_questions_that_the_papers_raise(story):
    assert story["first"] == "needs_review"
    assert sorted(story["questions"]) == [
        ["missing", "price", "analyst", "true"],
        ["penalty_or_rebate", "rebate", "legal", "false"],
        ["substitution", "substitution", "legal", "false"],
        ["unsigned_change", "lead_time", "analyst", "false"],
    ]


def test_the_approved_substitution_makes_the_plan_cheaper(story):
    before, after = story["costs"]

    assert after < before


@pytest.mark.skipif(not STRACE, reason="needs strace")
def test_nothing_connects_or_sends_to_another_machine(story):
    calls = story["trace"].read_text()

    addresses = re.findall(r'(?:inet_addr\(|inet_pton\(AF_INET6, )"([^"]+)"', calls)

    assert "valkey/socket" in calls  # so the workers were watched
    assert addresses  # and `serve` asking its own /healthz was seen
    assert [address for address in addresses if not ip_address(address).is_loopback] == []
    assert "htons(53)" not in calls
