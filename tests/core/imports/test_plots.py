"""Plots of parcels and of street blocks, and what stands on them."""

import numpy as np
import pytest
from shapely import MultiPolygon, box

from shape_evolution.core.errors import UserError
from shape_evolution.core.imports import plots
from shape_evolution.core.imports.town import Parcel, Street
from tests.support.made_up_layers import street_grid

FIRST = Parcel("12", box(0, 0, 20, 30))


def test_joining_closes_a_sliver():
    plot = plots.join([FIRST, Parcel("13", box(20.04, 0, 40, 30))])
    assert len(plot.exterior.coords) == 5
    assert plot.area == pytest.approx(1200)


@pytest.mark.parametrize(
    ("other", "words"), [(box(26, 0, 40, 30), "6.0 m apart"), (box(20, 30, 30, 40), "a corner")]
)
def test_parcels_that_do_not_adjoin_are_refused(other, words):
    with pytest.raises(UserError, match=f"'12' and '13' .*{words}"):
        plots.join([FIRST, Parcel("13", other)])


def test_of_a_parcel_in_pieces_that_counts_which_was_chosen():
    parcel = Parcel("1", MultiPolygon([box(0, 0, 5, 5), box(10, 0, 30, 30)]))
    assert plots.join([parcel]).area == 600
    assert plots.join([parcel], (1, 1)).area == 25


def test_a_neighbour_that_laps_over_the_line_stays():
    footprints = [box(5, 5, 9, 9), box(14, 0, 24, 9), box(19, 10, 29, 19), box(50, 0, 60, 9)]
    assert plots.standing_on(FIRST.outline, footprints).tolist() == [True, True, False, False]
    assert plots.standing_on(FIRST.outline, []).tolist() == []


def test_a_block_lies_within_the_pavements():
    streets = [Street("", np.pad(line.coords, ((0, 0), (0, 1))), 10) for line in street_grid()]
    assert plots.block_at(streets, (70, 20)).bounds == pytest.approx((57, 7, 93, 43))
    with pytest.raises(UserError, match="in a street"):
        plots.block_at(streets, (50, 20))
    for some in (streets[:4], []):
        with pytest.raises(UserError, match="No streets enclose"):
            plots.block_at(some, (70, 20))
