import io
import json

import pandas as pd
import pytest
from helpers import ALL_CHAPTERS, ASFR, NRR, rates
from pytest import approx


def test_chapters_lists_parameters_and_defaults(cli):
    listed = cli("chapters").out
    assert all(f"{name}: " in listed for name in ALL_CHAPTERS)
    assert "target_rate = 0.01 " in listed and "target_drop = 0.4 " in listed


def test_the_three_formats_agree(cli, saved):
    path = saved(rates(location="Goa", year=2020))
    table, csv, text = (cli("summary", path, "--format", f).out for f in ("table", "csv", "json"))
    rows = json.loads(text)
    assert list(rows[0]) == ["location", "year", "tfr", "nrr", "mean_age", "r"]
    assert pd.read_csv(io.StringIO(csv)).to_dict("records")[0] == approx(rows[0], abs=1e-13)
    assert table.split()[6:10] == ["Goa", "2020", f"{5 * ASFR.sum():g}", f"{NRR:.7g}"]


def test_targets_out_of_reach_or_met_are_said_so(summary, saved):
    path = saved(pd.concat(rates(location=f"x{k}").assign(asfr=k * ASFR) for k in (0.5, 3)))
    met, beyond = summary(path, "--target-rate", 0, "--start-age", 25).rows
    assert (met["users_needed"], met["feasible"], met["status"]) == (0, True, "already met")
    assert (beyond["users_needed"], beyond["feasible"]) == (None, False)
    assert beyond["lowest_rate"] > 0


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1+1", "@SUM(A1)"])
def test_a_name_is_no_formula_in_csv_and_as_typed_in_json(cli, summary, saved, name):
    path = saved(rates(location=name))
    assert cli("summary", path, "--format", "csv").out.splitlines()[1].startswith(f"'{name},")
    assert summary(path).rows[0]["location"] == name


@pytest.mark.parametrize(
    "arguments", [[], ["sumary"], ["rerun", "varanasi"], ["check", "world"], ["example", "x"]]
)
def test_a_mistake_is_one_line_and_exit_2(cli, arguments):
    result = cli(*arguments)
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1)


def test_the_pdf_says_what_it_needs_before_building(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("PAPERLIB_BROWSER", "no-such-browser")
    result = cli("build", "--pdf", "--out", tmp_path)
    assert result.status == 2 and "needs Chromium" in result.err and "Building" not in result.err


def test_out_writes_a_file_that_excel_opens(cli, saved, tmp_path, monkeypatch):
    for home in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(home, str(tmp_path))
    saved(rates(location="भारत"))
    assert cli("summary", "~/data.csv", "--out", "~/key.csv").out == ""
    assert (tmp_path / "key.csv").read_bytes().startswith(b"\xef\xbb\xbflocation,year,")
    assert cli("summary", "~/data.csv", "--out", "~/key.json").status == 0
    assert json.loads((tmp_path / "key.json").read_bytes().decode())[0]["location"] == "भारत"
    assert cli("check", "couples-protected", "--out", "~/ledger.csv").status == 0
    assert pd.read_csv(tmp_path / "ledger.csv")["ok"].all()
    assert cli("example", "varanasi", "--out", "~/rates.csv").status == 0
    assert (tmp_path / "rates.csv").read_text("utf-8") == cli("example", "varanasi").out


def test_out_spares_the_users_figures(cli, saved):
    path = saved(rates())
    before = path.read_bytes()
    for command in (["summary", path], ["example", "varanasi"]):
        assert cli(*command, "--out", path).status == 2
    assert path.read_bytes() == before


def test_out_with_an_unknown_home_or_a_folders_name(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cli("example", "varanasi", "--out", "~nobody-x/a.csv").status == 0
    assert "not a folder" in cli("example", "varanasi", "--out", "new/").err
