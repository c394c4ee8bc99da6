"""What every route shares: who is calling, paging, and the shape of a refusal."""

from typing import Annotated, Any, cast

from django.http import HttpRequest
from ninja import Field, Schema
from ninja.pagination import LimitOffsetPagination
from ninja.security import HttpBearer

from contracts.access import Ability, require
from review.models import User
from review.services.tokens import owner_of

Text = Annotated[str, Field(max_length=10_000, pattern=r"^[^\x00]*$")]


class Token(HttpBearer):
    def __init__(self, ability: Ability) -> None:
        super().__init__()
        self.ability = ability

    def authenticate(self, request: HttpRequest, token: str) -> User | None:
        user = owner_of(token)
        if user is not None:
            require(user, self.ability)
        return user


def caller(request: HttpRequest) -> User:
    return cast(User, cast(Any, request).auth)


class Paging(LimitOffsetPagination):
    class Input(Schema):
        limit: int = Field(100, ge=1, le=1000)
        offset: int = Field(0, ge=0, le=10**9)


class Refusal(Schema):
    detail: str
    faults: list[str] = []


def answers(shape: Any, *also: int) -> dict[int | frozenset[int], Any]:
    """A route's responses: `shape` when all is well, else a refusal."""
    return {frozenset({200, *also}): shape, frozenset({400, 401, 403, 404, 409, 422}): Refusal}
