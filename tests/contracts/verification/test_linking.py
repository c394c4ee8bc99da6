from decimal import Decimal

import pytest

from contracts.domain.catalog import Catalog, Item, Rate, Site, Source, Supplier, UnitConversion
from contracts.domain.values import Price, Quantity, Tier
from contracts.verification.conversion import Converter, UnconvertibleError
from contracts.verification.names import Directory
from planning.pipeline import verify
from tests.support.cases import addendum, asked, case, holds, price_list

CATALOG = Catalog(
    "USD",
    (Site("MX-01", "Monterrey Plant", "Mexico"), Site("MX-02", "León", "Mexico")),
    (
        Supplier("S1", "Norte Components", ("NCX",)),
        Supplier("S2", "Norte Metals"),
        Supplier("S3", "Müller & Söhne GmbH"),
    ),
    (
        Item("00123", "Seal", family="Gaskets"),
        Item("123", "MCU-17"),
        Item("RESIN", unit="kg"),
    ),
    (Source("S1", "123", supplier_part="NC-9"), Source("S1", "00123")),
    (UnitConversion("123", "Reels", Decimal(2500)),),
    (Rate("EUR", Decimal("1.1")),),
)
TWO_PARTS = "supplier,item,site\nSUP-17,88321,MX-01\nSUP-17,88400,MX-01"


@pytest.mark.parametrize(
    ("printed", "codes", "sure"),
    [
        ("NORTE COMPONENTS, INC.", ("S1",), True),
        ("ncx", ("S1",), True),
        ("Muller Sohne", ("S3",), True),
        ("Ana <ana@norte-metals.example>", ("S2",), True),
        ("Norte (S2)", ("S2",), True),
        ("Norte", ("S1", "S2"), False),
        ("Norte Metals (S1)", ("S1", "S2"), False),
        ("Norte Components Asia", ("S1", "S2"), False),
        ("Quillon", (), False),
    ],
)
def test_suppliers_link_only_when_one_fits(printed, codes, sure):
    assert Directory(CATALOG).supplier(printed)[:2] == (codes, sure)


@pytest.mark.parametrize(
    ("printed", "codes"),
    [("00123", ("00123",)), ("Part #123", ("123",)), ("mcu 17", ("123",)), ("NC-9", ("123",)),
     ("the Gasket family", ("00123",)), ("0123", ()), ("MCU-17B", ())],
)  # fmt: skip
def test_parts_link_by_code_name_family_or_the_suppliers_number(printed, codes):
    assert Directory(CATALOG).part(printed, "S1").codes == codes


@pytest.mark.parametrize(
    ("printed", "codes"),
    [("Mexico", ("MX-01", "MX-02")), ("Leon, Mexico", ("MX-02",)), ("Monterrey", ("MX-01",))],
)
def test_places_link_by_site_or_region(printed, codes):
    assert Directory(CATALOG).place(printed)[:2] == (codes, True)


@pytest.mark.parametrize(
    ("item", "unit", "amount"),
    [("123", "reel", 5000), ("123", "dozen", 24), ("RESIN", "tonne", 2000), ("RESIN", None, 2)],
)
def test_quantities_convert_to_the_items_own_unit(item, unit, amount):
    assert Converter(CATALOG).quantity(Quantity(Decimal(2), unit), item).amount == amount


@pytest.mark.parametrize(("item", "unit"), [("RESIN", "ton"), ("123", "kg"), ("00123", "reel")])
def test_a_unit_of_unknown_size_is_never_guessed(item, unit):
    with pytest.raises(UnconvertibleError, match=unit):
        Converter(CATALOG).quantity(Quantity(Decimal(2), unit), item)


def test_a_price_per_reel_moves_its_thresholds_too():
    price = Price((Tier(Decimal(2), Decimal(500)),), "EUR", "reel")

    assert Converter(CATALOG).measure(price, "123").tiers == ((5000, Decimal("0.22")),)


def test_a_heading_that_happens_to_name_a_family_does_not_hide_a_term():
    items = "item,name,family\n88321,MCU-17,\nB1,Crate,Packaging"
    packing = "ADDENDUM\nEffective: 2026-05-01\nSupplier: SUP-17\n\nARTICLE 1. PACKAGING\n\n"
    packing += "1.1 Orders must be in multiples of 25 units.\n\nSigned: /s/ M. Okafor\n"

    assert holds(verify(case({"a.txt": packing}, items=items)), "order_multiple") == "25 units"


def test_a_quantity_is_not_taken_for_a_part_of_the_same_number():
    verdict = verify(case(items="item\n88321\n100"))

    assert (holds(verdict, "moq"), asked(verdict)) == ("100 units", [])


def test_a_part_that_is_plainly_another_only_advises():
    verdict = verify(case({"a.txt": addendum("The MOQ for Part 70555 is 900 units.")}))

    assert (holds(verdict, "moq"), asked(verdict)) == ("100 units", ["advisory item"])


def test_a_part_that_is_only_described_may_be_ours():
    verdict = verify(case({"a.txt": addendum("The MOQ for flash chips is 900 units.")}))

    assert asked(verdict) == ["blocking item"]


def test_a_strangers_quote_does_not_stop_a_plan():
    verdict = verify(case({"q.csv": price_list("Quillon Devices,88321,10,7,3.00")}))

    assert (holds(verdict, "price"), asked(verdict)) == (
        "USD 12.00 per unit",
        ["advisory supplier"],
    )


def test_a_strangers_addendum_may_be_our_suppliers():
    stranger = addendum("The MOQ for Part 88321 is 900 units.", supplier="Quillon Devices")

    assert asked(verify(case({"a.txt": stranger}))) == ["blocking supplier"]


def test_an_unknown_site_is_asked_about():
    elsewhere = addendum("The MOQ is 900 units.", head="Site scope: QX-9")

    assert asked(verify(case({"a.txt": elsewhere}))) == ["blocking scope"]


def test_one_cause_gives_one_question_for_all_its_parts():
    demand = "site,item,date,quantity\nMX-01,88321,2027-03-29,40\nMX-01,88400,2027-03-29,40"

    (question,) = verify(case(scope="", moq="", sources=TWO_PARTS, demand=demand)).questions

    assert question.items == ("88321", "88400")
    assert question.text.endswith("?")


def test_the_same_file_twice_is_one_document():
    twice = addendum("The price is $11.00 each.")

    verdict = verify(case({"a.txt": twice, "copy of a.txt": twice}))

    assert (holds(verdict, "price"), asked(verdict)) == ("USD 11.00 per unit", [])
