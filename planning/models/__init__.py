from planning.models.plans import Plan, PlanArchive, PlanRow, Sensitivity, StockSeries
from planning.models.runs import Run
from planning.models.tables import PlanSettings, RememberedColumn, StagedImport, TableRow
from planning.models.terms import TermInForce, Verification

__all__ = [
    "Plan",
    "PlanArchive",
    "PlanRow",
    "PlanSettings",
    "RememberedColumn",
    "Run",
    "Sensitivity",
    "StagedImport",
    "StockSeries",
    "TableRow",
    "TermInForce",
    "Verification",
]
