"""One clean table of each kind, saved again in seeded random ways, gives the same result."""

import csv
import datetime
import gzip
import io

import numpy as np
import pandas as pd
import pytest
import xlwt
from helpers import AGE, ASFR, NLX, NRR, rates, sheet
from pytest import approx

from paperlib import InputError, read
from paperlib.app.summary import summary
from paperlib.inputs.chapters import chapter
from paperlib.inputs.names.ages import age_group
from paperlib.inputs.names.cells import number

CLEAN = {
    "fertility": rates(),
    "wives": pd.read_csv(chapter("sterilisation").example),
    "couples": pd.read_csv(chapter("couples-protected").example),
}
SPELLINGS = {
    "age": ["Age group", "AGE", "Age (years)", "age_group", "Mother's age"],
    "asfr": ["ASFR", "Age-specific fertility rate", "nFx", "Fertility rate"],
    "nLx": ["5Lx", "NLX", "Person-years"],
    "married_share": ["Married share", "MARRIED_SHARE"],
    "marital_fertility": ["Marital fertility", "ASMFR"],
}
AGE_FORMS = ["{}", "{}-{}", "{}–{}", "{} - {}", "{} to {} years", "Age {}-{}"]


def figures(source, **options):
    return summary(read(source, **options)).iloc[0, 2:].astype(float).tolist()


def disguised(frame, rng):
    """Return the rows of a table as someone might have typed it."""
    frame = frame.sample(frac=1, random_state=rng).sample(frac=1, axis=1, random_state=rng)
    form = rng.choice(AGE_FORMS)
    frame["age"] = [form.format(*text.split("-")) for text in frame["age"]]
    for name in {"asfr", "marital_fertility", "fertility"} & {*frame}:
        frame[name] = (frame[name] * rng.choice([1, 1000])).round(6)
    if "nLx" in frame:
        frame["nLx"] = (frame["nLx"] * rng.choice([1, 1000, 100_000])).round(6)
    rows = [[str(rng.choice(SPELLINGS.get(name, [name, name.upper()]))) for name in frame]]
    rows += frame.astype(object).to_numpy().tolist()
    if rng.random() < 0.5:
        rows.insert(rng.integers(1, len(rows)), [])
    if rng.random() < 0.5:
        rows = [["Table 3. Made-up région"], [], *rows, [], ["Source: made up"]]
    return rows


def as_text(rows, rng):
    separator = rng.choice([",", ";", "\t", "|"])
    mark = rng.choice([".", ","]) if separator != "," else "."
    file = io.StringIO()
    writer = csv.writer(
        file,
        delimiter=separator,
        lineterminator=rng.choice(["\n", "\r\n", "\r"]),
        quoting=int(rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])),
    )
    for row in rows:
        writer.writerow(c if isinstance(c, str) else f"{c:.12g}".replace(".", mark) for c in row)
    data = file.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    return gzip.compress(data) if rng.random() < 0.3 else data


def write_workbook(path, rows):
    if path.suffix != ".xls":
        return sheet(rows).to_excel(path, header=False, index=False)
    book = xlwt.Workbook()
    cells = book.add_sheet("Data")
    for i, row in enumerate(rows):
        for j, cell in enumerate(row):
            cells.write(i, j, cell)
    book.save(path)


@pytest.mark.parametrize("kind", CLEAN)
def test_text_files(saved, kind):
    expected = figures(CLEAN[kind])
    for seed in range(150):
        rng = np.random.default_rng(seed)
        path = saved(as_text(disguised(CLEAN[kind], rng), rng))
        assert figures(path) == approx(expected), f"seed {seed}"


@pytest.mark.parametrize("kind", CLEAN)
@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_workbooks(tmp_path, kind, suffix):
    path, expected = tmp_path / f"data.{suffix}", figures(CLEAN[kind])
    for seed in range(10):
        write_workbook(path, disguised(CLEAN[kind], np.random.default_rng(seed)))
        assert figures(path) == approx(expected), f"seed {seed}"


@pytest.mark.parametrize("kind", CLEAN)
def test_a_damaged_file_is_read_or_refused_but_never_crashes(saved, kind):
    clean = CLEAN[kind].to_csv(index=False).encode()
    pieces = [b"", b",", b'"', b"\n", b"-", b"0", b"e9", b" ", b";", b"\xff", b"\x00", b"+", b"."]
    refused = 0
    for seed in range(400):
        rng, data = np.random.default_rng(seed), clean
        for at in rng.integers(len(clean), size=rng.integers(1, 4)):
            data = data[:at] + pieces[rng.integers(len(pieces))] + data[at + rng.integers(4) :]
        try:
            found = figures(saved(data))
            # Where the damage is to the heading of survival, total fertility alone is left.
            assert np.isfinite(found).all() or (
                np.isfinite(found[0]) and b"nLx" not in data.split(b"\n")[0].split(b",")
            ), data
        except InputError as error:
            assert "data.csv" in str(error)
            refused += 1
    assert 100 < refused < 400


def test_a_data_frame_gives_the_hand_calculation_and_is_left_alone():
    frame = rates().set_index("age")
    assert figures(frame)[:2] == approx([5 * ASFR.sum(), NRR])
    pd.testing.assert_frame_equal(frame, rates().set_index("age"))


def test_columns_lined_up_with_spaces(saved):
    assert figures(saved(rates().to_string(index=False)))[1] == approx(NRR)


def test_ages_across_with_a_row_for_each_quantity(saved):
    assert figures(saved(rates().set_index("age").T.to_csv(index_label="Age")))[1] == approx(NRR)


def test_a_date_cell_for_ages_10_to_14(tmp_path):
    rows = [["age", "asfr", "nLx"], [datetime.date(2014, 10, 1), 0.002, 4.75], *rates().to_numpy()]
    write_workbook(tmp_path / "dates.xlsx", [list(row) for row in rows])
    assert figures(tmp_path / "dates.xlsx")[1] == approx(NRR + 0.002 * 4.75 / 2.05)


def test_the_first_sheet_that_fits_is_read_unless_one_is_named(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "sheets.xlsx") as book:
        pd.DataFrame([["About these data"]]).to_excel(book, sheet_name="Notes", index=False)
        rates().to_excel(book, sheet_name="Estimates", index=False)
        rates().assign(asfr=2 * ASFR).to_excel(book, sheet_name="High", index=False)
    assert [figures(path)[1], figures(path, sheet="high")[1]] == approx([NRR, 2 * NRR])
    with pytest.raises(InputError, match="Did you mean 'High'"):
        read(path, sheet="Hihg")


def test_an_encoding_can_be_named(saved):
    path = saved(rates(location="Россия").to_csv(index=False).encode("cp1251"))
    assert "--encoding" in read(path).notices[0]
    assert read(path, encoding="cp1251").one().location == "Россия"


def test_ranges_that_leave_out_their_end():
    frame = pd.DataFrame({"age": [f"{a}-{a + 5}" for a in AGE], "asfr": ASFR, "nLx": NLX})
    assert figures(frame) == approx(figures(rates()))


@pytest.mark.parametrize(
    "label, start",
    [("12-", 12), ("50+", 50), ("85 and over", 85), ("Oct-14", 10), ("9-May", 5), ("<1", 0)],
)
def test_age_labels(label, start):
    assert age_group(label).start == start


@pytest.mark.parametrize(
    "text, value",
    [("4,71,200", 471_200), ("471 200", 471_200), ("1.234,5", 1234.5), ("12%", 0.12), ("१५", 15)],
)
def test_numbers(text, value):
    assert number(text) == approx(value)


def test_a_date_for_ages_10_to_14_in_the_header(saved):
    path = saved(f"Age,Oct-14,{','.join(rates()['age'])}\nasfr,0.002,{','.join(map(str, ASFR))}")
    assert figures(path, mortality="south:13")[0] == approx(5 * (0.002 + ASFR.sum()))
