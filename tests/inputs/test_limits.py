"""Input past a stated limit is refused, with that limit."""

import pytest
from helpers import rates

from paperlib import InputError, read

TABLE = rates().to_csv(index=False)


@pytest.mark.parametrize(
    "content, limit",
    [
        (TABLE + "x" * 140_000 + ",1,2\n", "32,767 characters in a cell"),
        (TABLE + '"' + "x," * 70_000 + '",1,2\n', "32,767 characters in a cell"),
        ("1," * 2_500_000, "1,000,000 characters in a line"),
        ("1 " * 2_500_000, "1,000,000 characters in a line"),
        ("a," * 20_000 + "\n" + "1," * 20_000, "16,384 columns"),
    ],
    ids=["cell", "quoted cell", "line", "spaced line", "columns"],
)
def test_a_limit(saved, content, limit):
    with pytest.raises(InputError, match=f"past the limit of {limit}"):
        read(saved(content))


def test_a_separator_that_is_given_is_used(saved):
    ragged = saved("age;asfr;note\n15-24;0,1\n25-34;0,15;a;b\n35-44;0,03;;;\n")
    assert read(ragged, separator="semicolon").one().data.tfr == pytest.approx(2.8)
