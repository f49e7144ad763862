"""A rerun is a true report of its own data and parameters."""

import hashlib
import json
import re

import nbformat
import numpy as np
import openpyxl
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from helpers import ALL_CHAPTERS, ASFR, CHAPTERS, NRR, REPO, SURVEY, contents, rates
from pytest import approx

from paperlib import InputError, __version__, read, rerun
from paperlib.app import kernels
from paperlib.app.job import Job
from paperlib.inputs.chapters import chapter

OF_THE_PAPERS = "Varanasi|Uttar Pradesh|Maharashtra|Verdict|Misprint|Erratum|Exercise|Printed"
WIVES = pd.DataFrame(
    {
        "age": range(18, 48),
        "married_share": 1000,
        "marital_fertility": np.linspace(0.3, 0.01, 30),
        "eligible": np.linspace(0, 0.9, 30),
    }
)
COUPLES = pd.DataFrame(
    {
        "religion": ["A", "A", "B", "B"],
        "residence": ["Rural", "Urban"] * 2,
        "couples": 1000,
        "protected": [400, 100, 300, 100],
        "fertility": [0.25, 0.1, 0.2, 0.1],
    }
)


def prose(path):
    """Return a report's text, having checked that nothing in it is broken or fetched."""
    page = BeautifulSoup(path.read_text("utf-8"), "html.parser")
    assert not page.select("script, link, img:not([src^='data:']), img:not([alt])")
    assert not re.search(r"\w+Warning", page.get_text())
    for code in page.select("style, details.code"):
        code.decompose()
    return " ".join(page.get_text(" ").split())


def sound_prose(folder):
    text = prose(folder / "report.html")
    assert not re.findall(r".{30}(?:\bnan\b|\binf\b|\bNone\b|[$`]|\\[a-z]+).{30}", text)
    return text


def heading(folder):
    return BeautifulSoup((folder / "report.html").read_text("utf-8"), "html.parser").h1.get_text()


def table(folder, name):
    return pd.read_csv(folder / "tables" / f"{name}.csv")


@pytest.mark.parametrize("name", [*CHAPTERS, "plan"])
def test_each_chapter_on_other_data(name, tmp_path):
    data = {"sterilisation": WIVES, "couples-protected": COUPLES, "plan": SURVEY}.get(name, rates())
    rerun(name, tmp_path, data.assign(location="Testland"), each=True)
    (folder,) = tmp_path.glob("001*")
    text = sound_prose(folder)
    assert "Testland" in heading(folder) and f"paperlib {__version__}" in text
    assert not re.search(OF_THE_PAPERS, text)
    assert table(folder, "headline")["location"].tolist() == ["Testland"]


@pytest.mark.parametrize("name", ALL_CHAPTERS)
def test_each_example_is_an_input(name, cli, saved):
    assert chapter(name).read(saved(cli("example", name).out))


def test_the_books_own_run_saves_the_papers_tables_too(tmp_path):
    rerun("uttar-pradesh", tmp_path)
    assert "Exercise" not in sound_prose(tmp_path)
    assert len(table(tmp_path, "guesses")) > 1


def test_the_output_folder(cli, saved, tmp_path):
    path, out = saved(rates().assign(asfr=1000 * ASFR)), tmp_path / "out"
    result = cli("rerun", "varanasi", "--data", path, "-p", "target_rate", "-1e-3", "--out", out)
    assert (result.status, result.out) == (0, f"{out / 'report.html'}\n")
    assert "per 1,000" in sound_prose(out)
    assert table(out, "summary")["nrr"][0] == approx(NRR, rel=1e-14)
    record = json.loads((out / "run.json").read_text("utf-8"))
    assert (record["format"], record["parameters"]["target_rate"]) == (1, -0.001)
    assert record["inputs"][0]["sha256"] == hashlib.sha256(path.read_bytes()).hexdigest()
    assert {"paperlib", "python", "numpy"} <= record["versions"].keys()
    assert {"report.html", "report.ipynb", "tables/users_needed.csv"} <= {*record["files"]}
    nbformat.validate(nbformat.read(out / "report.ipynb", 4))
    sheets = pd.read_excel(out / "tables.xlsx", sheet_name=None, engine="openpyxl")
    key = sheets.pop("Key")
    assert {*sheets} == {*key["Sheet"].dropna()} == {p.stem for p in (out / "tables").iterdir()}
    assert sheets["summary"]["nrr (ratio)"][0] == approx(NRR, rel=1e-14)
    assert key.query("Column == 'users_needed'")["Unit"].tolist() == ["share"] * 3


def test_sterilisation_writes_every_year(tmp_path):
    rerun("sterilisation", tmp_path, WIVES, {"rate_per_1000": "2,4,6", "years": 12})
    course = table(tmp_path, "programme")
    assert course["operations_per_1000"].tolist() == approx([2, 4] + [6] * 11)
    assert course["birth_rate"].tolist() == approx((200 * course["marital_fertility"]).tolist())
    run = read(WIVES).one().data.programme(12, share=course["share_sterilised"])
    assert course["birth_rate"].tolist() == approx(run.birth_rate)


def test_counts_give_intervals(tmp_path):
    counts = rates(women=3000, births=3000 * ASFR).drop(columns="asfr")
    rerun("how-long", tmp_path, counts, {"target_rate": 0})
    ends = table(tmp_path, "intervals")
    assert ends["quantity"].tolist() == ["nrr", "r", "users_needed"]
    assert ((ends["low"] < ends["estimate"]) & (ends["estimate"] < ends["high"])).all()


def test_each_reports_on_every_population_and_keeps_names_as_text(cli, saved, tmp_path):
    names = ["<script>alert(1)</script>", "=1+1", "$x$ and $\\y$", "{eval}`1`|*a*", "../../up"]
    data = [rates(location=n).assign(asfr=ASFR * (1 + i / 10)) for i, n in enumerate(names)]
    path = saved(pd.concat([*data, rates(location="Broken").assign(asfr=-ASFR)]))
    out = tmp_path / "a" / "b" / "out"
    result = cli("rerun", "varanasi", "--data", path, "--each", "--out", out)
    assert result.status == 2 and "Wrote 5 reports" in result.err and "(Broken)" in result.err
    assert all(out in file.parents for file in tmp_path.rglob("*.html"))
    index = BeautifulSoup((out / "index.html").read_text("utf-8"), "html.parser")
    assert "(Broken)" in prose(out / "index.html")
    assert [link.get_text() for link in index.select("a")] == names
    for name, link in zip(names, index.select("a"), strict=True):
        report = BeautifulSoup((out / link["href"]).read_text("utf-8"), "html.parser")
        assert name in report.h1.get_text() and name in report.blockquote.get_text()
        assert not report.select("script")
    assert {*names} <= {label.get_text() for label in index.select("svg text")}
    assert {"TFR", "Lowest growth"} <= {title.get_text() for title in index.select("th")}
    cells = openpyxl.load_workbook(out / "index.xlsx")["headline"]["A"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in names]
    compared = pd.read_csv(out / "index.csv")
    assert compared["location"][1] == "'=1+1"
    assert compared["nrr"].tolist() == approx(NRR * np.linspace(1, 1.4, 5))


def test_a_name_that_is_bad_tex_can_be_drawn(tmp_path):
    data = pd.concat(rates(location=r"$\oops{$ भारत", year=year) for year in (2000, 2010))
    rerun("world", tmp_path, data, year=2010)
    assert "भारत" in prose(tmp_path / "report.html")


@pytest.mark.parametrize(
    "arguments, cause",
    [
        (["varanasi", "-p", "target_rte", 0], "Did you mean 'target_rate'"),
        (["varanasi", "-p", "target_rate", "1%"], "from -0.1 to 0.1"),
        (["varanasi", "-p", "staged_ages", "30,20,10"], "3 rising numbers"),
        (["varanasi", "-p", "stopping_of", "men"], "women or users"),
        (["varanasi", "--data", "absent.csv"], "Cannot open absent.csv"),
        (["sterilisation", "-p", "years", 10**9], "from 1 to 200"),
        (["sterilisation", "--mortality", "south:13"], "does not apply"),
        (["world", "--location", "Indai"], "Did you mean 'India'"),
        (["varansi"], "Did you mean 'varanasi'"),
    ],
)
def test_mistakes_are_refused_before_a_kernel_starts(cli, tmp_path, monkeypatch, arguments, cause):
    monkeypatch.delattr(kernels, "execute")
    result = cli("rerun", *arguments, "--out", tmp_path / "out")
    assert (result.status, result.out) == (2, "") and cause in result.err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    "arguments, cause",
    [
        (["uttar-pradesh", "-p", "restarting", 0.9], "must not exceed"),
        (["couples-protected", "-p", "standard_group", "old"], "no group 'old'"),
    ],
)
def test_parameters_that_do_not_fit_together_are_refused(cli, tmp_path, arguments, cause):
    result = cli("rerun", *arguments, "--out", tmp_path / "out")
    assert (result.status, result.out) == (2, "") and cause in result.err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    "options, count", [({"year": 2020}, 187), ({}, 187), ({"location": "Kenya"}, 8)], ids=str
)
def test_each_is_not_narrowed_by_the_books_own_choice_of_place(options, count):
    assert len(chapter("world").plan({}, None, options, each=True)[0]) == count


def test_a_report_in_a_batch_is_the_one_that_papermill_gives_alone(tmp_path):
    data = pd.concat([rates(location="A").assign(asfr=ASFR / 2), rates(location="B")])
    rerun("varanasi", tmp_path / "both", data, each=True)
    rerun("varanasi", tmp_path / "one", data, location="B")
    batch, alone = tmp_path / "both" / "002-b", tmp_path / "one"
    assert contents(batch / "tables") == contents(alone / "tables")
    assert (batch / "report.html").read_bytes() == (alone / "report.html").read_bytes()


def test_too_many_places_are_refused_before_any_is_computed(tmp_path, monkeypatch):
    monkeypatch.delattr(Job, "run_here")
    sheet = pd.DataFrame({"place": [f"P{n}" for n in range(7000)], "tfr": 3, "any method": 50})
    with pytest.raises(InputError, match="7,000"):
        rerun("states", tmp_path, sheet)


def test_the_manuals_example_gives_its_figures(saved, summary):
    manual = (REPO / "book" / "own-data.md").read_text("utf-8")
    path = saved(re.search("```text\n(.*?)```", manual, re.DOTALL)[1])
    (row,) = summary(path, "--target-tfr", 2.1, "--start-age", 20).rows
    printed = dict(re.findall(r"\| `(\w+)` \| ([\d.,]+) \|", manual))
    assert len(printed) == 5
    assert printed == {k: format(row[k], ",.0f" if "," in v else ".3f") for k, v in printed.items()}
