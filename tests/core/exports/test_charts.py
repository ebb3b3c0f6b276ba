import numpy as np

from shape_evolution.core.exports import charts


def chart_of(values):
    values = np.array(values, float)
    return charts.trade_offs(values, "abc"[: values.shape[1]], ["crowd"] * len(values), 400, 200)


def test_two_goals_make_a_scatter_in_which_the_nearest_dot_is_found():
    chart = chart_of([(0, 10), (5, 0), (10, 5)])
    (x0, y0), (x1, y1), (x2, y2) = chart.paths[:, 0]
    assert x1 == (x0 + x2) / 2 and y2 == (y0 + y1) / 2 and x0 < x2 and y1 < y0
    assert chart.nearest(x1 + 3, y1 + 4, reach=5) == 1
    assert chart.nearest(x1 + 3, y1 + 4, reach=4.9) is None


def test_three_make_parallel_coordinates_in_which_a_line_is_found_between_its_axes():
    chart = chart_of([(0, 0, 7), (1, 1, 7)])
    assert chart.paths.shape == (2, 3, 2) and np.isfinite(chart.paths).all()
    assert chart.nearest(*chart.paths[1, :2].mean(axis=0), reach=1) == 1
