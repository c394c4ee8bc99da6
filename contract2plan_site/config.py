"""Everything that the environment can set, checked once at start-up."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Literal, Self

import platformdirs
from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    FilePath,
    HttpUrl,
    UrlConstraints,
    ValidationError,
    field_validator,
    model_validator,
)
from pydantic.networks import AnyUrl

from contracts.domain.errors import BadInputError

PREFIX = "CONTRACT2PLAN_"
UNPREFIXED = {"database_url": "DATABASE_URL", "redis_url": "REDIS_URL"}
MailUrl = Annotated[
    AnyUrl, UrlConstraints(allowed_schemes=["smtp", "smtp+tls", "smtps"], host_required=True)
]


def variable(name: str) -> str:
    return UNPREFIXED.get(name, PREFIX + name.upper())


class Config(BaseModel):
    """Each description completes the sentence "Set it to ..."."""

    model_config = ConfigDict(frozen=True, alias_generator=variable)

    data_dir: Path = Field(
        default_factory=lambda: platformdirs.user_data_path("contract2plan"),
        description="a folder",
    )
    database_url: str | None = Field(
        None,
        pattern=r"^postgres(ql)?://",
        description="an address such as postgresql://user:password@host:5432/name",
    )
    redis_url: str | None = Field(
        None,
        pattern=r"^(rediss?|unix)://",
        description="an address such as redis://host:6379/0",
    )
    url: HttpUrl | None = Field(
        None, description="the address that people open, such as https://plan.example.com"
    )
    secret_key: str | None = Field(None, min_length=50, description="50 or more random characters")
    signing_key_file: FilePath | None = Field(None, description="an Ed25519 key's PEM file")
    time_limit: float = Field(60, gt=0, allow_inf_nan=False, description="a number of seconds")
    lease_seconds: int = Field(20, ge=2, description="a whole number of seconds, 2 or more")
    web_threads: int = Field(8, ge=1, description="a whole number, 1 or more")
    log_format: Literal["text", "json"] | None = Field(None, description="text or json")
    log_level: Literal["debug", "info", "warning", "error"] | None = Field(
        None, description="debug, info, warning or error"
    )
    files_dir: Path | None = Field(None, description="a folder that every machine shares")
    s3_bucket: str | None = Field(None, description="a bucket's name")
    s3_endpoint: HttpUrl | None = Field(None, description="the address of an S3 service")
    mail_url: MailUrl | None = Field(
        None, description="an address such as smtp+tls://user:password@host:587"
    )
    mail_from: str = Field(
        "contract2plan@localhost", pattern=r"^[^\r\n]+@[^\r\n]+$", description="a mail address"
    )
    oidc_issuer: HttpUrl | None = Field(None, description="the provider's issuer address")
    oidc_client_id: str | None = Field(None, description="the client ID")
    oidc_client_secret: str | None = Field(None, description="the client secret")
    oidc_scopes: str = Field("openid email profile", description="scopes, separated by spaces")
    oidc_groups_claim: str = Field("groups", description="the claim that lists a person's groups")
    oidc_roles: dict[str, Literal["analyst", "legal", "admin", "auditor"]] = Field(
        default_factory=dict,
        description="group=role pairs, such as buyers=analyst,counsel=legal,it=admin,audit=auditor",
    )

    @field_validator("oidc_roles", mode="before")
    @classmethod
    def _split_pairs(cls, pairs: str) -> dict[str, str]:
        split = (pair.rpartition("=") for pair in pairs.split(","))
        return {group.strip(): role.strip() for group, _, role in split}

    @field_validator("url")
    @classmethod
    def _at_the_root(cls, url: HttpUrl) -> HttpUrl:
        if url.path not in (None, "/"):
            raise ValueError("the app needs a host name of its own")
        return url

    @model_validator(mode="after")
    def _sign_on_is_whole(self) -> Self:
        needed = ("oidc_issuer", "oidc_client_id", "oidc_client_secret", "oidc_roles")
        missing = [variable(name) for name in needed if not getattr(self, name)]
        if 0 < len(missing) < len(needed):
            raise BadInputError(f"Single sign-on also needs {' and '.join(missing)}.")
        return self

    @property
    def uses_embedded_servers(self) -> bool:
        return not (self.database_url and self.redis_url)


def load_config(environment: Mapping[str, str] = os.environ) -> Config:
    """Read the environment. A blank variable is unset. Values are never echoed: some are secret."""
    try:
        return Config.model_validate({name: text for name, text in environment.items() if text})
    except ValidationError as error:
        mends = {variable(name): field.description for name, field in Config.model_fields.items()}
        faulty = dict.fromkeys(str(fault["loc"][0]) for fault in error.errors())
        lines = (f"{name} cannot be used. Set it to {mends[name]}." for name in faulty)
        raise BadInputError("\n".join(lines)) from None
