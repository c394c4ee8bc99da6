from review.services.answers import (
    InvalidAnswerError,
    OvertakenError,
    answer_task,
    answer_tasks,
    correct,
    withdraw_answer,
)
from review.services.bundles import export_bundle
from review.services.cases import import_case
from review.services.people import change_user, create_user, set_policy, set_role
from review.services.runs import cancel_run, start_run, start_what_if
from review.services.sign_offs import approve_plan, release_plan
from review.services.teamwork import add_comment, assign_task, challenge_term, request_approval
from review.services.tokens import create_token, revoke_token

__all__ = [
    "InvalidAnswerError",
    "OvertakenError",
    "add_comment",
    "answer_task",
    "answer_tasks",
    "approve_plan",
    "assign_task",
    "cancel_run",
    "challenge_term",
    "change_user",
    "correct",
    "create_token",
    "create_user",
    "export_bundle",
    "import_case",
    "release_plan",
    "request_approval",
    "revoke_token",
    "set_policy",
    "set_role",
    "start_run",
    "start_what_if",
    "withdraw_answer",
]
