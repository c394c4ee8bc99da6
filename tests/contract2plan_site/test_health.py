import pytest

from tests.support.servers import wait_until


@pytest.mark.django_db
def test_not_ready_without_a_worker(client):
    response = client.get("/healthz")

    assert response.status_code == 503
    assert response.json()["checks"] == {
        "database": True,
        "queue": True,
        "read_worker": False,
        "solve_worker": False,
        "what_if_worker": False,
    }


def test_alive_for_a_probe_that_comes_by_bare_address(client):
    assert client.get("/livez", headers={"Host": "127.0.0.9:8000"}).status_code == 200


def test_ready_once_a_worker_serves_every_queue(client, worker):
    assert wait_until(lambda: client.get("/healthz").json()["ready"])
