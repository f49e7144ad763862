"""A small change in an input makes a small change in the answer.

Each test walks a seeded population far along one column, and halves the step in which an answer
moves most. A slope shrinks with the step, and a cliff does not.
"""

from dataclasses import replace

import numpy as np
import pytest
import seeded

from paperlib import Leslie, Policy, read
from paperlib.models.aggregate import Aggregate

each_seed = pytest.mark.parametrize("seed", range(6))


def assert_continuous(answers):
    """`answers` gives some figures for each point from 0 to 1."""
    points = np.linspace(0, 1, 17)
    found = np.array([answers(point) for point in points])
    assert np.isfinite(found).all()
    for figure, along in enumerate(found.T):
        step = np.abs(np.diff(along)).argmax()
        ends = [(points[i], along[i]) for i in (step, step + 1)]
        for _ in range(16):
            point = (ends[0][0] + ends[1][0]) / 2
            middle = point, answers(point)[figure]
            ends = max([ends[0], middle], [middle, ends[1]], key=lambda e: abs(e[0][1] - e[1][1]))
        assert abs(ends[0][1] - ends[1][1]) <= 1e-3 * max(np.abs(along).max(), 1), (figure, ends)


def walked(rates, column, point):
    """The rates, with one column of their survey moved from one extreme towards the other."""
    survey, age = rates.survey, np.arange(7)
    if column == "young marriage":
        changes = {"married": survey.married * np.interp(age, [0, 3], [point, 1])}
    elif column == "young use":
        factor = np.where(age < 2, point, 1)
        changes = {"using": survey.using * factor, "sterilised": survey.sterilised * factor}
    elif column == "sterilised":
        changes = {"sterilised": survey.sterilised * point}
    elif column == "eligible":
        changes = {"eligible": np.linspace(0.1, 0.8, 7) * point ** np.maximum(age - 4, 0)}
    else:
        changes = {"women": survey.women * np.exp((point - 0.5) * age / 2)}
    return replace(rates, survey=replace(survey, **changes, methods=None))


@each_seed
@pytest.mark.parametrize(
    "column", ["young marriage", "young use", "sterilised", "eligible", "women"]
)
def test_a_table_by_age(seed, column):
    table = seeded.survey(seed, all_ages=False, methods=True)
    start = read(table, mortality="west:e0=65").one().data
    model = Leslie.from_schedule(start.net_maternity, start.full_life_table())

    def answers(point):
        rates = walked(start, column, point)
        target = 0.8 * rates.tfr
        wives = rates.survey.as_wives().but(married_per_person=rates.married_per_person)
        plan = rates.plan(attrition=0.3).solve(Policy.start_at(15), target, years=5)
        return [
            rates.goal(tfr=target).outcome(Policy.start_at(15))["prevalence_needed"],
            plan.all_acceptors,
            rates.survey.couples().fall_in_births,
            wives.programme(10, rate_per_1000=3).drop[-1],
            model.momentum(rates.age_shares(model)),
        ]

    assert_continuous(answers)


@each_seed
def test_a_fact_sheet(seed):
    tfr = np.random.default_rng(seed).uniform(2.2, 7)
    assert_continuous(lambda point: [Aggregate(tfr, 0.9 * point, 0.95).use_for(2.1)])


def test_a_cliff_would_be_found():
    with pytest.raises(AssertionError):
        assert_continuous(lambda point: [point + 0.02 * (point > 0.3)])
