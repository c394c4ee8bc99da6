"""The settings of the services behind the app: database, queue, files and mail."""

from importlib.util import find_spec
from typing import Any
from urllib.parse import unquote

import dj_database_url
import redis.connection

from contract2plan_site.config import Config
from contract2plan_site.datadir import DataDir
from contract2plan_site.embedded import postgres, valkey
from contracts.domain.errors import BadInputError

MAIL_PORTS = {"smtp": 25, "smtp+tls": 587, "smtps": 465}


def database(config: Config, data: DataDir) -> dict[str, Any]:
    address: dict[str, Any] = {
        "ENGINE": "django.db.backends.postgresql",
        "HOST": str(postgres.socket_folder(data)),
        "PORT": postgres.PORT,
        "NAME": postgres.DATABASE,
        "USER": postgres.USER,
        "PASSWORD": data.secret("database-password"),
    }
    if config.database_url:
        try:
            address = dict(dj_database_url.parse(config.database_url))
        except ValueError:
            raise BadInputError(
                "DATABASE_URL cannot be read. Check its port, and percent-encode its password."
            ) from None
        if not address["NAME"]:
            raise BadInputError("DATABASE_URL names no database. End it with /NAME.")
    options = {"connect_timeout": 5, **address.get("OPTIONS", {})}
    return address | {"OPTIONS": options, "CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}


def redis_url(config: Config, data: DataDir) -> str:
    """With time limits, so that a silent Redis cannot hold a page for ever."""
    url = config.redis_url or f"unix://{valkey.socket_path(data)}"
    try:
        redis.connection.parse_url(url)  # type: ignore[no-untyped-call]
    except ValueError:
        raise BadInputError(
            "REDIS_URL cannot be read. Check its port, and percent-encode its password."
        ) from None
    return url + ("&" if "?" in url else "?") + "socket_timeout=15&socket_connect_timeout=5"


def file_storage(config: Config) -> dict[str, Any]:
    if not config.s3_bucket:
        return {"BACKEND": "contract2plan_site.storage.DurableFileStorage"}
    if not find_spec("storages"):
        raise BadInputError("S3 needs the s3 extra. Install it with: pip install '.[s3]'")
    endpoint = str(config.s3_endpoint) if config.s3_endpoint else None
    return {
        "BACKEND": "storages.backends.s3.S3Storage",
        "OPTIONS": {"bucket_name": config.s3_bucket, "endpoint_url": endpoint},
    }


def mail(config: Config) -> dict[str, Any]:
    url = config.mail_url
    if url is None:
        return {"EMAIL_BACKEND": "django.core.mail.backends.dummy.EmailBackend"}
    return {
        "EMAIL_HOST": url.host,
        "EMAIL_PORT": url.port or MAIL_PORTS[url.scheme],
        "EMAIL_HOST_USER": unquote(url.username or ""),
        "EMAIL_HOST_PASSWORD": unquote(url.password or ""),
        "EMAIL_USE_TLS": url.scheme == "smtp+tls",
        "EMAIL_USE_SSL": url.scheme == "smtps",
        "EMAIL_TIMEOUT": 10,
    }
