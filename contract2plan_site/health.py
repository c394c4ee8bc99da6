"""`/healthz` says whether the service can do its work, `/livez` only that this process answers."""

from collections.abc import Callable, Iterable

from django.conf import settings
from django.db import Error as DatabaseError
from django.db import connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from redis import Redis, RedisError

PRESENCE_SECONDS = 15


def queue_server() -> Redis:
    return Redis.from_url(settings.REDIS_URL)


def announce_worker(server: Redis, queues: Iterable[str], seconds: int = PRESENCE_SECONDS) -> None:
    for queue in queues:
        server.set(_presence_key(queue), 1, ex=seconds)


def readiness() -> dict[str, bool]:
    try:
        with queue_server() as server:
            workers = {
                name: bool(server.exists(_presence_key(name))) for name in settings.RQ_QUEUES
            }
    except RedisError:
        workers = {}
    return {
        "database": _database_answers(),
        "queue": bool(workers),
        **{f"{name}_worker": workers.get(name, False) for name in settings.RQ_QUEUES},
    }


def answer_probes(
    respond: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    """A middleware and not a view: a load balancer comes by bare address, without TLS."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if request.path not in ("/healthz", "/livez"):
            return respond(request)
        checks = readiness() if request.path == "/healthz" else {}
        ready = all(checks.values())
        return JsonResponse(
            {"ready": ready, "checks": checks},
            status=200 if ready else 503,
            headers={"Cache-Control": "no-store"},
        )

    return middleware


def _presence_key(queue: str) -> str:
    return f"contract2plan:worker-on:{queue}"


def _database_answers() -> bool:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1")
    except DatabaseError:
        return False
    return True
