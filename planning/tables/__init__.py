"""A case's tables: their schema, the one reader, and the checks that make master data of them."""

from contracts.ingest.grids.numbers import DecimalMark
from planning.tables.answers import read_answers, write_answers
from planning.tables.building import build_master, tables_of
from planning.tables.case import CaseFolder, read_case
from planning.tables.changes import Changes, compare_rows
from planning.tables.checks import check_tables
from planning.tables.choices import Ambiguity, Choices
from planning.tables.dates import DateOrder
from planning.tables.definitions import TABLES
from planning.tables.faults import Fault, TableError, describe_faults
from planning.tables.forms import clean_row
from planning.tables.preview import DerivedDocument, Preview, Upload, preview_file, preview_files
from planning.tables.recognition import LAYOUTS
from planning.tables.schema import Column, Kind, Row, Tables, TableSpec
from planning.tables.settings import clean_settings, write_plan_file
from planning.tables.sheets import SheetPreview
from planning.tables.unpacking import unpacked

__all__ = [
    "LAYOUTS",
    "TABLES",
    "Ambiguity",
    "CaseFolder",
    "Changes",
    "Choices",
    "Column",
    "DateOrder",
    "DecimalMark",
    "DerivedDocument",
    "Fault",
    "Kind",
    "Preview",
    "Row",
    "SheetPreview",
    "TableError",
    "TableSpec",
    "Tables",
    "Upload",
    "build_master",
    "check_tables",
    "clean_row",
    "clean_settings",
    "compare_rows",
    "describe_faults",
    "preview_file",
    "preview_files",
    "read_answers",
    "read_case",
    "tables_of",
    "unpacked",
    "write_answers",
    "write_plan_file",
]
