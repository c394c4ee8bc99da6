from planning.selectors.plans import (
    latest_plan,
    latest_verdict,
    latest_verification,
    pinned_case,
    pinned_outcome,
    pinned_problem,
    real_runs,
    why_stale,
)
from planning.selectors.tables import (
    current_master,
    current_settings,
    current_tables,
    missing_data,
    naming_master,
)

__all__ = [
    "current_master",
    "current_settings",
    "current_tables",
    "latest_plan",
    "latest_verdict",
    "latest_verification",
    "missing_data",
    "naming_master",
    "pinned_case",
    "pinned_outcome",
    "pinned_problem",
    "real_runs",
    "why_stale",
]
