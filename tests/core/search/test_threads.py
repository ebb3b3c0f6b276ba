import time

import pytest

from shape_evolution.core.search.threads import RowPool


@pytest.mark.parametrize("seconds_a_row", [0, 1e-4, 2e-3])
@pytest.mark.parametrize(("threads", "rows"), [(1, 7), (2, 2), (2, 31), (5, 60)])
def test_slices_cover_the_rows_in_order_and_part_no_pair(threads, rows, seconds_a_row):
    def job(part):
        time.sleep(seconds_a_row * (part.stop - part.start))
        return list(range(rows))[part]

    pool = RowPool(threads)
    for _ in range(2):  # the first call tells it how slow the work is
        parts = pool.map(job, rows)
        assert [row for part in parts for row in part] == list(range(rows))
        assert all(part[0] % 2 == 0 for part in parts)
