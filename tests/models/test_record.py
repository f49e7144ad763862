"""The track record, on made-up pairs of surveys whose line and misses are known."""

import numpy as np
import pytest
from pytest import approx

from paperlib.models.record import Record


def pairs(years, rise=0.0, won_over=0.0, promised=1.0, came=1.0):
    return Record(*np.broadcast_arrays(np.array(years, float), rise, won_over, promised, came))


@pytest.fixture
def known():
    """Each pair has a twin with the opposite miss, so the line that made them fits best."""
    years, promised = np.repeat([1.0, 8.0], 11), np.repeat([0.9, 0.6], 11)
    misses = np.tile(np.linspace(-0.05, 0.05, 11), 2) * np.cbrt(years)
    return pairs(years, promised=promised, came=np.exp(-0.01 * years + misses) * promised**0.5)


def test_the_line_is_the_one_that_made_the_pairs(known):
    assert known.line == approx([-0.01, 0.5])


def test_the_range_leaves_a_tenth_of_the_misses_on_each_side_and_widens_with_the_span(known):
    middle = 4 * np.exp(-0.27) * (1 / 4) ** 0.5
    expected = middle * np.exp([-0.04 * 3, 0, 0.04 * 3])
    assert known.forecast(tfr=4, promised_tfr=1, years=27) == approx(expected)


def test_the_pace_comes_from_the_hundred_spans_that_are_most_alike_in_ratio():
    years = np.concatenate([np.linspace(10, 14, 100), [1, 7, 14.5]])
    yearly = np.append(np.linspace(0, 0.02, 100), [0.5, 0.5, 0.5])
    assert pairs(years, rise=yearly * years).pace(10) == approx((0.01, 0.018))


@pytest.mark.parametrize(
    ("prevalence", "rise", "years", "is_covered"),
    [
        (0.0, 0.25, 10, True),
        (0.0, 0.26, 10, False),
        (0.0, 0.25, 9, False),
        (0.0, 0.125, 1, True),  # judged by the shortest pairs
        (0.0, 0.13, 1, False),
        (0.0, 0.0, 20, True),
        (0.0, 0.0, 21, False),
        (0.75, 0.125, 10, True),  # half of the non-users
        (0.75, 0.13, 10, False),
    ],
)
def test_it_covers_only_what_some_pair_has_seen(prevalence, rise, years, is_covered):
    record = pairs([5, 10, 20], rise=[0.125, 0.25, 0.5], won_over=[0.25, 0.5, 0.75])
    assert record.covers(prevalence, rise, years) is is_covered
