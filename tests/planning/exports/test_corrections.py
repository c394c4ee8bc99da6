from contracts.domain.wording import describe
from planning.exports import corrections_sheet, disagreements
from planning.pipeline import verify
from tests.support.cases import case, price_list
from tests.support.sheets import preview


def found_with(erp, **changes):
    given = case(documents={"erp.csv": erp}, **changes)
    return disagreements(verify(given), given.master)


def in_words(found):
    return {(each.field, describe(each.listed), describe(each.agreed)) for each in found}


def test_the_same_terms_in_other_units_are_no_disagreement():
    reels = {
        "units": "item,unit,equals\n88321,reel,50",
        "moq": "The minimum order is two (2) reels.",
    }
    assert found_with(price_list("SUP-17,88321,100,28,12.000"), **reels) == ()


def test_each_stale_value_is_found():
    assert in_words(found_with(price_list("SUP-17,88321,50,28,10.00"))) == {
        ("moq", "50 units", "100 units"),
        ("price", "USD 10.00 per unit", "USD 12.00 per unit"),
    }


def test_a_later_list_that_tightens_a_term_still_disagrees_with_the_contract():
    erp = "Price list\nEffective date: 1 June 2026\n" + price_list("SUP-17,88321,100,42,12.00")
    assert in_words(found_with(erp)) == {("lead_time", "42 days", "4 weeks")}


def test_an_erps_own_export_is_corrected_tier_by_tier():
    odoo = "Vendor,Product Template,Quantity,Unit Price,Currency\nSUP-17,[88321] MCU-17,0,11,USD\n"
    (document,) = preview("product.supplierinfo.csv", odoo).documents
    tiers = "Price. 100-499 units: $12.00 each; 500 units or more: $10.50 each."
    sheet = corrections_sheet(found_with(document.data, price=tiers))
    rows = [dict(zip(sheet.headings, row, strict=True)) for row in sheet.rows]
    assert [(row["Quantity from"], row["New value"]) for row in rows] == [(100, 12), (500, 10.5)]
    assert "$12.00" in rows[0]["Contract's words"]
