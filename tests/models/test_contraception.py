"""The one model of contraception: its usual figures, and who the new users are."""

import numpy as np
import pytest
from pytest import approx

from paperlib.models.contraception import (
    Method,
    choices,
    described,
    preventable,
    protection,
    unnamed,
)


def test_the_usual_figures_are_those_of_their_sources():
    """Spectrum's effectiveness and the surveys' median discontinuation; see data/README.md."""
    per_cent = {
        "female_sterilised": (99.5, 0),
        "male_sterilised": (99.85, 0),
        "sterilised": (99.5, 0),
        "implant": (99.7, 14.7),
        "iud": (98.8, 14.4),
        "injectable": (98, 46.2),
        "pill": (93.7, 47.5),
        "condom": (90.2, 38.8),
        "withdrawal": (82.7, 39.1),
        "rhythm": (81, 31.8),
        "traditional": (81, 31.8),
        "modern": (95, 38.8),
        "other": (90, 38.8),
        "a method of the user's own": (90, 38.8),
    }
    for name, traits in described(dict.fromkeys(per_cent, 0.01), {}).items():
        assert 100 * np.array(traits) == approx(per_cent[name])


@pytest.mark.parametrize(
    ("use", "is_known"),
    [
        ({"other": 0.4}, False),
        ({"pill": 0.25, "other": 0.25}, False),
        ({"pill": 0.3, "other": 0.25}, True),
        ({"pill": 0.3, "modern": 0.2, "other": 0.2}, False),
        ({"pill": 0.3, "modern": 0.25}, True),
        ({"sterilised": 0.01, "other": 0.5}, True),
    ],
)
def test_unnamed_users_have_an_attrition_only_if_few_of_them_can_be_sterilised(use, is_known):
    *_, last = described(use, {}).values()
    assert np.isfinite(last.attrition) == is_known


def test_a_given_trait_leaves_the_other_as_usual():
    assert described({"pill": 0.2}, {"pill": Method(0.5)}) == {"pill": (0.5, 0.475)}
    assert described({"modern": 0.2}, unnamed(0.8, 0.1)) == {"modern": (0.8, 0.1)}
    with pytest.raises(ValueError, match="effectiveness"):
        described({"pill": 0.2}, {"pill": Method(1.5)})


def test_new_users_choose_as_their_own_age_does_or_as_all_do_if_it_has_no_users():
    use = {"pill": np.array([0, 0.005, 0.3, 0]), "iud": np.array([0, 0, 0.1, 0.2])}
    chosen = choices(use, wives=np.array([50.0, 0, 100, 400]))
    assert chosen["pill"] == approx([0.25, 0.625, 0.75, 0])
    assert chosen["pill"] + chosen["iud"] == approx(1)


def test_with_no_users_at_all_the_new_ones_take_the_last_method():
    chosen = choices(dict.fromkeys(["pill", "iud", "other"], np.zeros(2)), wives=np.ones(2))
    assert chosen["other"] == approx(1)


def test_what_is_preventable_is_the_fall_in_births_if_all_started():
    use, methods = {"pill": np.array([0, 0.5, 1])}, {"pill": Method(0.8)}
    assert protection(use, methods) == approx([0, 0.4, 0.8])
    assert preventable(use, methods, np.ones(3)) == approx([0.8, 1 - 0.2 / 0.6, 0])
    assert preventable(use, {"pill": Method(1.0)}, np.ones(3)) == approx([1, 1, 0])
