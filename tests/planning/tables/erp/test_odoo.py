from planning.tables import Row, check_tables
from tests.support.sheets import column_of, preview, preview_all, rows_of

PRODUCTS = """External ID,Internal Reference,Name,Unit of Measure,Cost,Sales Price
__export__.p1,R-1,Resin,kg,4.5,9
__export__.p2,,Housing,Units,2,5
"""
PRICELIST = """Vendor,Product Template,Quantity,Unit Price,Discount (%),Currency,Delivery Lead Time
Norte,[R-1] Resin,0,5,0,EUR,14
Norte,[R-1] Resin,100,4.5,25,EUR,14
"""
BOM = """\
Product,Quantity,Manufacturing Lead Time,BoM Lines/Component,BoM Lines/Quantity,\
BoM Lines/Product Unit of Measure
Housing,10,2,[R-1] Resin,500,g
,,,[S-9] Screw,40,Units
Housing,1,2,[R-1] Resin,1,kg
"""
SALES = """\
Order Reference,Customer,Delivery Date,Status,Order Lines / Product,Order Lines / Quantity
S001,Acme,2027-03-01 10:00:00,Sales Order,Housing,2
,,,,[R-1] Resin,3
S002,Acme,2027-03-08 10:00:00,Quotation,Housing,9
"""
QUANTS = """Location,Product,Lot/Serial Number,Quantity
WH/Stock,[R-1] Resin,L1,5
WH/Stock/Shelf 2,[R-1] Resin,L2,7
Partners/Vendors,[R-1] Resin,L1,-12
"""


def test_a_full_set_of_exports_makes_consistent_tables():
    files = {"a.csv": PRODUCTS, "b.csv": PRICELIST, "c.csv": BOM, "d.csv": SALES, "e.csv": QUANTS}
    found = preview_all(files)
    assert check_tables(found.applied_to({})) == []
    assert column_of(found, "items", "item") == ["R-1", "Housing", "S-9"]
    assert rows_of(found, "stock") == [{"site": "WH", "item": "R-1", "on_hand": "12"}]
    assert column_of(found, "demand", "quantity") == ["2", "3"]
    assert rows_of(found, "production") == [
        {"item": "Housing", "site": "WH", "lead_time_days": "2"}
    ]
    assert (
        "d.csv, row 4: left out with its lines, since the order is not confirmed" in found.notices
    )


def test_bom_lines_are_per_assembly_and_in_the_components_own_unit():
    found = preview_all({"a.csv": PRODUCTS, "c.csv": BOM})
    assert column_of(found, "bom", "quantity") == ["0.05", "4"]
    assert any("row 4: left out" in notice for notice in found.notices)


def test_the_pricelist_becomes_a_document_whose_quantities_are_tiers():
    found = preview("product.supplierinfo.csv", PRICELIST)
    assert rows_of(found, "sources") == [{"supplier": "Norte", "item": "R-1"}]
    assert found.documents[0].data.decode("utf-8-sig").splitlines() == [
        "Supplier,Part,Lead time (days),Quantity from,Unit price,Currency,Row in the export",
        "Norte,R-1,14,0,5,EUR,2",
        "Norte,R-1,14,100,3.3750,EUR,3",
    ]


def test_technical_names_and_external_ids_are_understood():
    prices = "id,partner_id,product_tmpl_id/id,min_qty,price,delay\nx,Norte,__export__.p1,1,5,7\n"
    assert column_of(preview_all({"a.csv": PRODUCTS, "b.csv": prices}), "sources", "item") == [
        "R-1"
    ]


def test_an_export_adds_to_the_master_data_on_file_and_finds_suppliers_by_name():
    current = {
        "suppliers": [Row({"supplier": "SUP-17", "name": "Norte"})],
        "items": [Row({"item": "R-1", "holding_cost": "3"}), Row({"item": "X"})],
    }
    after = preview_all({"a.csv": PRODUCTS, "b.csv": PRICELIST}, current).applied_to(current)
    assert after["sources"][0].values["supplier"] == "SUP-17"
    assert after["items"][0].values.items() >= {("holding_cost", "3"), ("unit_cost", "4.5")}
    assert len(after["items"]) == 3


def test_a_site_must_be_chosen_when_there_are_several():
    current = {"sites": [Row({"site": "A"}), Row({"site": "B"})]}
    assert "names no site" in str(preview_all({"d.csv": SALES}, current).faults[0])
    chosen = preview_all({"d.csv": SALES}, current, site="B")
    assert column_of(chosen, "demand", "site") == ["B", "B"]


def test_a_unit_that_cannot_be_converted_is_a_fault():
    found = preview_all({"a.csv": PRODUCTS, "c.csv": BOM.replace("500,g", "2,Drums")})
    assert '"R-1" is counted in kg' in str(found.faults[0])
