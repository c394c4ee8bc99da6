"""Odoo, ERPNext and frePPLe exports, read as they are and converted to our tables."""

from planning.tables.erp import (
    erpnext,
    erpnext_layouts,
    frepple,
    frepple_layouts,
    odoo,
    odoo_layouts,
)
from planning.tables.erp.conversion import Conversion

ERP_LAYOUTS = {
    layout.name: layout
    for layout in (*odoo_layouts.LAYOUTS, *erpnext_layouts.LAYOUTS, *frepple_layouts.LAYOUTS)
}


def convert(into: Conversion) -> None:
    for system in (odoo, erpnext, frepple):
        system.convert(into)
