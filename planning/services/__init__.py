from planning.services.plans import record_outcome, request_sensitivity
from planning.services.tables import delete_row, replace_tables, save_row, set_settings
from planning.services.terms import record_verdict

__all__ = [
    "delete_row",
    "record_outcome",
    "record_verdict",
    "replace_tables",
    "request_sensitivity",
    "save_row",
    "set_settings",
]
