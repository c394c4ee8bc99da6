import pytest

from benchmarks.paper.arms import engine_alone, verified
from benchmarks.paper.instances import ORDER_SIZES, draw_instances
from benchmarks.paper.tables import FIRST_TABLE, SECOND_TABLE, Results, first_table, second_table

INSTANCES = list(draw_instances())


def optimum(instance):
    return instance.executed_cost(instance.best_schedule(instance.true))


def test_both_of_the_papers_tables_come_out_to_the_cent():
    results = Results.of([(one, one.best_schedule(one.misread)) for one in INSTANCES])
    assert first_table(results) == {name: row[0] for name, row in FIRST_TABLE.items()}
    assert second_table(INSTANCES, results) == SECOND_TABLE


def test_the_engine_in_the_papers_order_sizes_finds_the_enumerated_optimum():
    for instance in INSTANCES[:25]:
        run = engine_alone(instance)
        assert set(run.schedule) <= set(ORDER_SIZES)
        assert run.cost == pytest.approx(optimum(instance), abs=1e-4)


def test_the_verifier_lets_none_of_the_papers_errors_reach_a_plan():
    misread = [one for one in INSTANCES if one.misread != one.true][:12]
    for wording, instance in enumerate(misread):
        run = verified(instance, wording)
        assert run.terms == instance.true
        assert instance.executed_cost(run.schedule) == pytest.approx(optimum(instance), abs=1e-4)
