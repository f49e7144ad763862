"""No number moves unless we mean it to. `saved_results.py` says how to save new ones."""

import pytest
import saved_results
from pytest import approx


def close_to(value):
    return approx(value, rel=1e-7, abs=1e-9) if isinstance(value, float) else value


def assert_holds(found, saved):
    """A table may gain columns, and a report may gain tables."""
    for table, columns in saved.items():
        for column, values in columns.items():
            assert found[table][column] == [close_to(value) for value in values], (table, column)


def test_the_ledger():
    assert_holds(saved_results.ledger(), saved_results.saved("ledger")["book"])


@pytest.mark.parametrize(
    "chapter, case", [(name, case) for name, cases in saved_results.CASES.items() for case in cases]
)
def test_a_chapters_tables(chapter, case, samples, tmp_path):
    found = saved_results.tables(chapter, case, samples, tmp_path)
    assert_holds(found, saved_results.saved(chapter)[case])
