from django.http import HttpRequest

from review.models import User


class Request(HttpRequest):
    """A request that has passed a guard."""

    user: User
