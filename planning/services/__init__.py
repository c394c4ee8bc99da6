from planning.services.imports import (
    ImportPreview,
    apply_import,
    apply_staged,
    choose,
    clear_staged_files,
    preview_import,
    stage_import,
    staged_uploads,
)
from planning.services.plans import record_outcome, request_sensitivity
from planning.services.tables import delete_row, replace_tables, save_row, set_settings
from planning.services.terms import record_verdict

__all__ = [
    "ImportPreview",
    "apply_import",
    "apply_staged",
    "choose",
    "clear_staged_files",
    "delete_row",
    "preview_import",
    "record_outcome",
    "record_verdict",
    "replace_tables",
    "request_sensitivity",
    "save_row",
    "set_settings",
    "stage_import",
    "staged_uploads",
]
