from datetime import date

from planning.domain.structure import around
from review.views.plans.drawing import layered, stock_chart


def test_a_backlog_is_drawn_below_the_zero_line():
    chart = stock_chart([30, -10], [5, 40], 0, [date(2027, 1, 4), date(2027, 1, 11)])
    heights = {value: y for y, value in chart.levels}
    assert float(chart.line.split(",")[-1]) > heights[0]
    assert (chart.bars[1].y, chart.bars[1].y + chart.bars[1].height) == (heights[40], heights[0])


def test_components_stand_left_of_their_parents_and_loops_share_a_column():
    places = layered([("screw", "motor"), ("motor", "fan"), ("fan", "dc"), ("dc", "fan")]).places
    assert places["screw"][0] < places["motor"][0] < places["fan"][0] == places["dc"][0]
    assert len(set(places.values())) == 4


def test_a_parts_surroundings_leave_out_its_siblings():
    edges = [("screw", "motor"), ("motor", "fan"), ("blade", "fan"), ("fan", "unit")]
    assert set(around("motor", edges, 9)) == set(edges) - {("blade", "fan")}
