"""Files that leave the product. Every spreadsheet among them goes through the one writer."""

from planning.exports.cases import (
    case_archive,
    stream_case,
    table_sheet,
    tables_workbook,
    template_workbook,
)
from planning.exports.corrections import Disagreement, corrections_sheet, disagreements
from planning.exports.orders import ERP_FORMATS, erp_orders
from planning.exports.report import plan_pdf
from planning.exports.workbook import plan_workbook
from planning.tables.writer import (
    Sheet,
    check_fits_workbook,
    stream_csv,
    stream_xlsx,
    write_csv,
    write_xlsx,
)

__all__ = [
    "ERP_FORMATS",
    "Disagreement",
    "Sheet",
    "case_archive",
    "check_fits_workbook",
    "corrections_sheet",
    "disagreements",
    "erp_orders",
    "plan_pdf",
    "plan_workbook",
    "stream_case",
    "stream_csv",
    "stream_xlsx",
    "table_sheet",
    "tables_workbook",
    "template_workbook",
    "write_csv",
    "write_xlsx",
]
