import pytest

from contracts.domain.rules import Line
from planning.domain.plan import Plan
from planning.domain.problem import SolveOptions
from planning.engine import solve
from planning.engine.cards import explain, sensitivity
from tests.support.problems import (
    alternate,
    batch,
    between,
    bom,
    cap,
    commitment,
    dated,
    interval,
    item,
    lane,
    lead_time,
    minimum,
    multiple,
    need,
    order,
    placed,
    price,
    problem,
    rebate,
    resource,
    shipment,
    source,
    step,
    stock,
)

OTHER, SCREW = Line("BALTIC", "BOLT", "PLANT"), Line("BALTIC", "SCREW", "PLANT")
USUAL = price(12), lead_time(4)
URGENT = [item(holding="0.1", emergency=50)]


def case(*rules, **tables):
    return problem(*rules, **{"items": [item(holding="0.1")], "demand": [need(12, 40)]} | tables)


def explained(one):
    return explain(one, solve(one, SolveOptions(workers=1)).plan)


def effects(card):
    return {binding.origin.text: binding.effect for binding in card.binding}


def fields(card):
    return {binding.origin.field for binding in card.binding}


def test_a_card_says_what_was_decided_what_binds_it_and_what_that_costs():
    (card,) = explained(case(*USUAL, minimum(100))).cards
    assert card.decision == (
        "Order 100 units of BOLT from ACME on 1 Mar 2027 at USD 12.00, due at PLANT on 29 Mar 2027."
    )
    assert effects(card) == {
        "The MOQ of 100 units": "raises the order from 40 to 100",
        "The price of USD 12.00": "puts the order at USD 1,200.00",
        "The lead time of 4 weeks": "makes 1 Mar 2027 the last date to order for 29 Mar 2027",
    }
    assert card.sensitivity.startswith(
        "With an MOQ of 40, this order falls to 40, and the plan costs USD 744.00 less"
    )
    assert card.serves == (dated(12, 40),)
    assert card.purpose.endswith("It leaves 60 units unused when the plan ends.")


def test_terms_that_change_nothing_are_not_on_the_card():
    idle = minimum(10), multiple(5), cap(1000), interval(2), commitment(20), rebate(3, 900)
    (card,) = explained(case(*USUAL, *idle)).cards
    assert fields(card) == {"price", "lead_time"}
    assert card.sensitivity == "If it comes late, PLANT is 40 units short on 29 Mar 2027."


@pytest.mark.parametrize(
    ("rules", "demand", "term", "effect"),
    [
        ([minimum(10), multiple(3)], [need(12, 7)], 1, "rounds the order up from 10 to 12"),
        ([cap(250)], [need(12, 400)], 0, "deliveries in March 2027 would reach 400"),
        ([interval(4), minimum(100)], [need(9, 100), need(12, 100)], 0, "be 21 days apart"),
        ([commitment(500)], [need(12, 40)], 0, "orders in Q1 2027 would fall to"),
        (
            [minimum(150)],
            [need(4, 300), need(15, 100)],
            0,
            "being split, with 100 ordered on 22 Mar",
        ),
        ([minimum(500, dates=[between(6)])], [need(12, 40)], 0, "when this term is in force"),
        ([rebate(5, 100)], [need(12, 300)], 0, "gives USD 120.00 back"),
    ],
    ids=["multiple", "cap", "interval", "commitment", "split", "later moq", "rebate"],
)
def test_a_term_that_forbids_a_cheaper_choice_binds(rules, demand, term, effect):
    cards = explained(case(*USUAL, *rules, demand=demand)).cards
    assert any(effect in effects(card).get(rules[term].origin.text, "") for card in cards)


def test_a_multiple_that_the_moq_already_meets_does_not_bind():
    (card,) = explained(case(*USUAL, minimum(100), multiple(10), demand=[need(12, 43)])).cards
    assert fields(card) == {"moq", "price", "lead_time"}


def test_buying_up_to_a_tier_is_put_down_to_the_tier():
    tiers = price({100: 12, 150: "7.5"})
    (card,) = explained(case(tiers, lead_time(4), minimum(100), demand=[need(12, 140)])).cards
    assert "from 140 to 150, to reach a lower price" in effects(card)[tiers.origin.text]
    assert "moq" not in fields(card)


@pytest.mark.parametrize(
    ("rules", "said"),
    [([], "would cost USD 940.00 more"), ([cap(250)], "would break the cap of 250 units")],
)
def test_the_next_tier_is_priced_or_ruled_out(rules, said):
    tiers = price({0: 12, 300: 11})
    (card,) = explained(case(tiers, lead_time(4), *rules, demand=[need(12, 200)])).cards
    assert f"Ordering 300 for USD 11.00 {said}" in card.sensitivity


@pytest.mark.parametrize(
    ("later", "effect"),
    [
        ([price(13, dates=[between(6)]), lead_time(4)], "it would pay USD 13.00"),
        ([lead_time(4)], "it no longer holds on 15 Feb 2027"),
        (
            [
                price(12, dates=[between(6)]),
                lead_time(4, dates=[between(last=5)]),
                lead_time(9, dates=[between(6)]),
            ],
            "it would come on 19 Apr 2027, too late",
        ),
    ],
    ids=["dearer", "expired", "slower"],
)
def test_an_early_order_names_the_later_term_that_it_avoids(later, effect):
    (card,) = explained(case(price(12, dates=[between(last=5)]), *later)).cards
    assert any("brings the order forward" in b.effect and effect in b.effect for b in card.binding)


@pytest.mark.parametrize(
    ("obstacle", "effect"),
    [
        (
            [lead_time(2, lines=[OTHER]), minimum(4000, lines=[OTHER])],
            "going to BALTIC at USD 5.00",
        ),
        ([lead_time(13, lines=[OTHER])], "rules out BALTIC, cheaper at USD 5.00"),
    ],
)
def test_the_term_that_keeps_out_a_cheaper_supplier_binds(obstacle, effect):
    (card,) = explained(case(*USUAL, price(5, lines=[OTHER]), *obstacle)).cards
    assert effect in effects(card)[obstacle[-1].origin.text]


def test_an_order_that_covers_later_demand_says_what_splitting_it_would_cost():
    one = case(*USUAL, sources=[source(order_cost=60)], demand=[need(10, 40), need(12, 50)])
    (card,) = explained(one).cards
    assert card.sensitivity.startswith(
        "Ordering 50 of it on 1 Mar 2027 instead would cost USD 50.00 more."
    )


def test_a_condition_is_shown_as_encoded_with_the_volume_so_far():
    rule = minimum(150, drops_to=100, after=600)
    first, second = explained(case(*USUAL, rule, demand=[need(4, 600), need(15, 100)])).cards
    assert first.condition.endswith("come to 0 of the 600 that it asks, so the MOQ of 150 applies.")
    assert "encoded exactly" in second.condition
    assert second.condition.endswith("so the lower MOQ of 100 applies.")


def test_a_collapsed_condition_is_shown_too():
    (card,) = explained(case(*USUAL, minimum(150, note="the stricter MOQ applies"))).cards
    assert card.condition == "The stricter MOQ applies."


def test_an_emergency_buy_names_the_lead_time_that_it_beats():
    (card,) = explained(case(*USUAL, items=URGENT, demand=[need(2, 40)])).cards
    assert (card.subject, fields(card)) == ("emergency", {"lead_time"})
    assert "ACME's price of USD 12.00 would save USD 1,520.00" in card.sensitivity


def test_an_emergency_buy_names_both_terms_that_squeeze_out_an_order():
    rules = minimum(100), cap(1000, "year")
    (card,) = explained(case(*USUAL, *rules, items=URGENT, past_orders=[placed(950, due=0)])).cards
    assert fields(card) == {"moq", "capacity"}


def test_an_emergency_buy_with_no_regular_source_says_so():
    (card,) = explained(case(items=URGENT)).cards
    assert card.sensitivity == "This buy costs USD 2,000.00. No supplier has terms for it at PLANT."


def test_an_emergency_buy_of_a_made_item_names_the_full_resource():
    one = problem(
        items=[item("PUMP", emergency=99)],
        production=[step("PUMP", resource="PRESS")],
        resources=[resource("PRESS", 10)],
        demand=[need(0, 15, "PUMP")],
    )
    (card,) = explained(one).cards
    assert "Production on PRESS is full on 4 Jan 2027, at 10." in card.sensitivity


def with_an_alternate():
    return case(
        *(*USUAL, price(5, lines=[SCREW]), lead_time(2, lines=[SCREW])),
        alternates=[alternate("PUMP", "BOLT", "SCREW", 2, most=150)],
        bom=[bom("PUMP", "BOLT")],
        production=[step("PUMP")],
        demand=[need(12, 100, "PUMP")],
    )


def test_a_substitution_shows_its_approval_and_its_share_of_the_demand():
    cards = explained(with_an_alternate()).cards
    (swap,) = (card for card in cards if card.subject == "substitutions")
    assert swap.binding[0].effect == "allows it, for up to 150 units, of which the plan uses 150"
    assert swap.serves == (dated(12, 75, "PUMP"),)
    orders = [card.serves for card in cards if card.subject == "orders"]
    assert sorted(serves[0].quantity for serves in orders) == [25, 75]


def test_demand_is_pegged_through_the_bom_and_the_lanes_first_in_first_out():
    one = problem(
        price(1),
        lead_time(0),
        bom=[bom("PUMP", "BOLT", 2)],
        production=[step("PUMP")],
        lanes=[lane("PLANT", "DC", days=7)],
        stock=[stock(8)],
        demand=[need(2, 10, "PUMP", "DC"), need(3, 5, "PUMP", "DC")],
    )
    plan = Plan(
        orders=(order(0, 12, 1, due=0), order(2, 11, 1, due=2)),
        production=(batch(1, 10, "PUMP"), batch(2, 5, "PUMP")),
        shipments=(shipment(1, 10, "PLANT", "DC", "PUMP"), shipment(2, 5, "PLANT", "DC", "PUMP")),
    )
    first, second = explain(one, plan).cards
    assert first.serves == (dated(2, 6, "PUMP", "DC"),)
    assert second.serves == (dated(3, 5, "PUMP", "DC"),)
    assert second.purpose.endswith("It leaves 1 unit unused when the plan ends.")


def test_of_very_many_demands_the_largest_are_listed_and_all_are_counted():
    one = problem(price(1), lead_time(0), demand=[need(week, week + 1) for week in range(12)])
    (card,) = explain(one, Plan(orders=(order(0, 78, 1, due=0),))).cards
    assert [row.quantity for row in card.serves] == list(range(5, 13))
    assert card.purpose == "It serves 12 demands due from 4 Jan 2027 to 22 Mar 2027."


def test_an_order_for_safety_stock_says_so():
    (card,) = explained(case(*USUAL, stock=[stock(safety=30)], demand=[])).cards
    assert (card.serves, card.purpose) == ((), "It adds 30 units to safety stock.")


def test_terms_are_ranked_by_what_halving_them_saves():
    screws = price(5, lines=[SCREW]), lead_time(2, lines=[SCREW]), minimum(1000, lines=[SCREW])
    one = case(*USUAL, minimum(100), *screws, demand=[need(12, 40), need(12, 40, "SCREW")])
    ranked = [(t.supplier, t.items, t.relaxation, t.saving) for t in explained(one).costliest]
    assert ranked == [
        ("BALTIC", ("SCREW",), "halving it to 500 units", 2500),
        ("ACME", ("BOLT",), "halving it to 50 units", 620),
    ]


def test_a_price_that_starts_at_the_moq_follows_it_down():
    (term,) = explained(case(price({100: 12}), lead_time(4), minimum(100))).costliest
    assert (term.origin.field, term.saving) == ("moq", 620)


def test_a_saving_that_a_better_plan_would_make_anyway_is_not_put_down_to_a_term():
    wasteful = Plan(orders=(order(0, 100, 12, due=4),))
    (term,) = explain(case(*USUAL, minimum(100)), wasteful).costliest
    assert term.saving == 620


def test_the_heavy_sensitivity_solves_the_whole_plan_again():
    one = case(*USUAL, minimum(100))
    plan = solve(one).plan
    said = sensitivity(one, plan, explain(one, plan).cards[0])
    assert (
        "At an MOQ of 50 units, this order falls to 50 and the plan costs USD 620.00 less." in said
    )
    assert "At a lead time of 2 weeks, the plan costs no less." in said


def test_the_heavy_sensitivity_prices_an_approval():
    one = with_an_alternate()
    plan = solve(one).plan
    said = sensitivity(one, plan, explain(one, plan).cards[-1])
    assert said.startswith("Without the approval, the plan costs USD 150.00 more.")


def test_a_plan_that_breaks_a_rule_is_not_explained():
    with pytest.raises(ValueError, match="40 units of BOLT short"):
        explain(case(*USUAL), Plan())
