import re
import signal
import socket
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
import requests

from contract2plan_site.datadir import DataDir
from contract2plan_site.processes import family_of
from tests.support.servers import Server, alive, run, wait_until

JOB_STATES = "SELECT state FROM contracts_job WHERE kind = 'read_document'"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a long path, with spaces " + "x" * 80)
    with Server(folder / "the data") as started:
        yield started


def test_a_new_installation_serves_pages_and_has_a_first_admin(server):
    password = re.search(r"as admin with the password (\S+),", server.output)[1]

    assert [server.status(path) for path in ("/healthz", "/accounts/login/")] == [200, 200]
    assert server.shell(f"print(User.objects.get().check_password({password!r}))") == "True"


def test_only_the_web_server_listens_and_only_on_loopback(server):
    sockets = (s for process in family_of(server.child.pid) for s in process.net_connections())

    listening = {f"http://{s.laddr.ip}:{s.laddr.port}" for s in sockets if s.status == "LISTEN"}

    assert listening == {server.url}


def test_a_case_loads_while_the_server_runs(server, case):
    assert run("load", case, "--data-dir", server.data_dir).returncode == 0

    assert wait_until(lambda: server.column(JOB_STATES) == ["done"])


def test_a_form_sent_several_times_at_once_counts_once(server, case):
    run("load", case, "--data-dir", server.data_dir)
    password = re.search(r"with the password (\S+),", server.output)[1]
    browser = requests.Session()
    browser.trust_env = False

    def send(path, files=None, **fields):
        fields["csrfmiddlewaretoken"] = browser.cookies["csrftoken"]
        return browser.post(server.url + path, fields, files=files, allow_redirects=False)

    browser.get(f"{server.url}/accounts/login/")
    send("/accounts/login/", username="admin", password=password)
    with ThreadPoolExecutor(8) as pool:
        note = {"files": ("note.txt", b"Our gate opens at six.")}
        sent = [pool.submit(send, "/uploads/", note) for _ in range(4)]
        sent += [pool.submit(send, "/runs/start/", request_key="once") for _ in range(4)]

    assert [each.result().status_code for each in sent] == [302] * 8
    assert server.column("SELECT count(*) FROM contracts_document WHERE name = 'note.txt'") == [1]
    assert wait_until(lambda: server.column("SELECT status FROM planning_run") == ["planned"])


def test_a_second_server_on_the_same_folder_is_refused(server):
    done = run("serve", "--port=0", "--data-dir", server.data_dir)

    assert done.returncode == 2
    assert f"already running on {server.data_dir} (process {server.child.pid})" in done.stderr
    assert server.status("/healthz") == 200


def test_every_part_that_dies_is_started_again(server):
    parts = psutil.Process(server.child.pid).children()
    for part in parts:
        part.kill()
    wait_until(lambda: not alive(parts))

    assert wait_until(lambda: server.status("/healthz") == 200)


def test_a_busy_port_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = run("serve", "--port", port, "--data-dir", tmp_path)

    assert done.returncode == 2
    assert f"Port {port} is already in use" in done.stderr


def test_a_worker_says_when_no_server_runs(tmp_path):
    done = run("worker", "--data-dir", tmp_path)

    assert done.returncode == 2
    assert "No server is running" in done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere the next start ends the orphans")
def test_accepted_work_survives_a_killed_server_and_ctrl_c_leaves_nothing(tmp_path, case):
    data_dir = tmp_path / "data"
    with Server(data_dir, "--no-workers") as first:
        run("load", case, "--data-dir", data_dir)
        first.shell("from review.services import start_run; start_run(actor=None)")
        family = family_of(first.child.pid)
        family[0].kill()
        wait_until(lambda: not alive(family))

    with Server(data_dir) as second:
        assert wait_until(lambda: second.column("SELECT status FROM planning_run") == ["planned"])
        assert "password" not in second.output
        family = family_of(second.child.pid)
        family[0].send_signal(signal.SIGINT)
        wait_until(lambda: not second.child.running)

        assert alive(family) == []
        assert not DataDir(data_dir).runtime.exists()
        assert "Traceback" not in second.output
