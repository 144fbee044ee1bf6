import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from quakesweep.statistics.optimiser import Optimiser, on_pareto_front


def searched(steps, designs, seed, of):
    optimiser, tried = Optimiser(steps, designs, seed), []
    while points := optimiser.ask():
        for point in points:
            optimiser.tell(point, *of(*point))
        tried += points
    return optimiser.cheapest, tried


def bowl(x, y):
    """The cheapest with x y of 400 or more is at (40, 10), and costs 80."""
    return x + 4.0 * y, np.array([400 / max(x * y, 0.1)])


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_it_comes_near_a_known_optimum(seed):
    cheapest, tried = searched([100, 100], 48, seed, bowl)
    assert len(set(tried)) == len(tried) == 48
    assert 80 <= bowl(*cheapest)[0] <= 1.1 * 80


def test_a_small_space_is_tried_whole_and_may_have_no_winner():
    cheapest, tried = searched([2, 2], 20, 0, bowl)
    assert (cheapest, len(set(tried))) == (None, 9)


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), min_size=1, max_size=12))
def test_the_front_is_what_nothing_beats(points):
    expected = [
        not any(other != point and other[0] <= point[0] and other[1] <= point[1] for other in points)
        for point in points
    ]
    assert on_pareto_front(*np.array(points, dtype=float).T).tolist() == expected
