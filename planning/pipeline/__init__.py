"""The one pipeline of the command line and the app: read, verify, solve, replay, explain."""

from planning.pipeline.challenges import basis_for, challenge
from planning.pipeline.changes import impact
from planning.pipeline.loading import load_case
from planning.pipeline.report import plan_report
from planning.pipeline.rulings import check_ruling
from planning.pipeline.running import (
    BrokenPlanError,
    CancelledError,
    NoPlanError,
    OutOfTimeError,
    run_case,
)
from planning.pipeline.stakes import price_question
from planning.pipeline.verifying import problem_of, verify

__all__ = [
    "BrokenPlanError",
    "CancelledError",
    "NoPlanError",
    "OutOfTimeError",
    "basis_for",
    "challenge",
    "check_ruling",
    "impact",
    "load_case",
    "plan_report",
    "price_question",
    "problem_of",
    "run_case",
    "verify",
]
