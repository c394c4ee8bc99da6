from planning.tables import check_tables
from tests.support.sheets import column_of, preview_all, rows_of

ITEMS = """\
Item Code,Item Name,Item Group,Default Unit of Measure,Minimum Order Qty,Lead Time in days,\
Safety Stock,Disabled,UOM (UOMs),Conversion Factor (UOMs),Supplier (Supplier Items)
007,Screw,Fasteners,Nos,500,21,50,0,Nos,1,Norte
,,,,,,,,Box,100,Baltic
FG,Frame,Products,Nos,0,0,0,0,Nos,1,
OLD,Rivet,Fasteners,Nos,0,0,0,1,Nos,1,
"""
SUPPLIERS = (
    "ID,Supplier Name,Supplier Group,Block Supplier\nNorte,Norte SA,Raw,0\nBaltic,Baltic,Raw,1\n"
)
PRICES = """Item Code,UOM,Price List,Supplier,Buying,Currency,Rate,Valid From,Valid Up To
007,Box,Standard Buying,Norte,1,USD,12,2026-01-01,2027-12-31
FG,Nos,Standard Selling,,0,USD,99,2026-01-01,
"""
BOMS = """\
ID,Item,Quantity,Is Active,Is Default,Item Code (Items),Qty (Items),UOM (Items),\
Item Code (Exploded Items),Qty (Exploded Items)
BOM-1,FG,1,1,0,007,9,Nos,007,9
BOM-2,FG,50,1,1,007,2,Box,007,200
"""
STOCK = "Item Code,Warehouse,Actual Qty\n007,Stores - N,80\n"
SALES = """\
name,customer,status,items.item_code,items.qty,items.delivered_qty,items.delivery_date,\
items.warehouse
SO-1,Acme,To Deliver,FG,10,4,29-03-2027,Stores - N
SO-2,Acme,Cancelled,FG,10,0,05-04-2027,Stores - N
"""
FILES = {
    "Item.csv": ITEMS,
    "Supplier.csv": SUPPLIERS,
    "Item Price.csv": PRICES,
    "BOM.csv": BOMS,
    "Bin.csv": STOCK,
    "Sales Order.csv": SALES,
}


def test_a_full_set_of_exports_makes_consistent_tables():
    found = preview_all(FILES)
    assert check_tables(found.applied_to({})) == []
    assert column_of(found, "items", "item") == ["007", "FG"]
    assert rows_of(found, "units") == [{"item": "007", "unit": "box", "equals": "100"}]
    assert rows_of(found, "stock") == [
        {"site": "Stores - N", "item": "007", "on_hand": "80", "safety_stock": "50"}
    ]
    assert [(row["date"], row["quantity"]) for row in rows_of(found, "demand")] == [
        ("2027-03-29", "6")
    ]


def test_the_default_bom_is_read_per_assembly_without_its_exploded_items():
    assert rows_of(preview_all(FILES), "bom") == [
        {"parent": "FG", "component": "007", "quantity": "4"}
    ]


def test_a_blocked_supplier_is_no_source():
    assert column_of(preview_all(FILES), "sources", "supplier") == ["Norte"]


def test_buying_terms_become_documents_and_selling_prices_are_left_out():
    found = preview_all(FILES)
    lines = {each.name: each.data.decode().splitlines()[1:] for each in found.documents}
    assert lines == {
        "ERPNext item prices.csv": ["Norte,007,12,USD,box,2026-01-01,2027-12-31,2"],
        "ERPNext item terms.csv": ["Norte,007,500,21,2"],
    }
    assert "Item Price.csv, row 3: left out as a selling price" in found.notices


def test_a_pricing_rule_adds_a_tier_to_the_item_price():
    rules = (
        "Title,Apply On,Item Code,Buying,Supplier,Min Qty,Rate\nBulk,Item "
        "Code,007,1,Norte,1000,0.1\n"
    )
    prices, _ = preview_all(FILES | {"Pricing Rule.csv": rules}).documents
    assert prices.data.decode().splitlines()[-1].startswith("Norte,007,1000,0.1,USD")


def test_labels_may_carry_their_field_names():
    items = (
        "Item Code (item_code),Item Group (item_group),Default Unit of Measure "
        "(stock_uom)\nA,Raw,Kg\n"
    )
    assert rows_of(preview_all({"Item.csv": items}), "items") == [
        {"item": "A", "unit": "kg", "family": "Raw"}
    ]
