"""A report runs again as itself."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest
from helpers import ASFR, NLX, contents, python, rates, shown
from pytest import approx

from paperlib import InputError, Policy, model_life_table, read, rerun
from paperlib.app.cells import read_cells, run_cells, tags
from paperlib.report import stored_input


def places(count):
    return pd.concat(
        rates(location=f"Place {i}").assign(asfr=ASFR * (1 + i / count)) for i in range(count)
    )


def share(data, start_age, **options):
    women = read(data, **options).one().data.net_maternity
    return f"{women.users_needed(Policy.start_at(start_age), 0).share:.1%}"


def in_jupyter(notebook, **changes):
    """Edit the parameters cell and run every cell."""
    cells = read_cells(notebook)
    (declared,) = (cell for cell in cells if "parameters" in tags(cell))
    declared["source"] += "".join(f"\n{name} = {value!r}" for name, value in changes.items())
    return shown(run_cells(cells, {}))


@pytest.fixture(scope="module")
def moved(tmp_path_factory):
    """A report on a file too large to carry, moved away from its input, which is then deleted."""
    home, data = tmp_path_factory.mktemp("private-folder"), places(600)
    for name, table in (("births", data.drop(columns="nLx")), ("deaths", rates()[["age", "nLx"]])):
        (home / name).mkdir()
        table.to_csv(home / name / "data.csv", index=False)
    assert (home / "births" / "data.csv").stat().st_size > stored_input.MOST_CARRIED
    options = {"mortality": home / "deaths" / "data.csv", "sex_ratio": np.float32(1.125)}
    parameters = {"target_rate": np.int64(0), "staged_ages": np.array([20, 25, 30])}
    births = home / "births" / "data.csv"
    rerun("varanasi", home / "out", births, parameters, location="Place 7", **options)
    out = shutil.move(home / "out", tmp_path_factory.mktemp("elsewhere"))
    shutil.rmtree(home)
    return type(home)(out), data


def test_papermill_from_another_folder_keeps_the_users_data(moved, tmp_path):
    out, data = moved
    run = python(
        "-m", "papermill", out / "report.ipynb", "x.ipynb", "-p", "start_age", 20, cwd=tmp_path
    )
    assert run.returncode == 0, run.stderr
    text = shown(read_cells(tmp_path / "x.ipynb"))
    assert share(data, 20, location="Place 7", sex_ratio=1.125) in text and "Varanasi" not in text


def test_in_its_own_folder_its_parameters_can_be_edited(moved, monkeypatch):
    out, data = moved
    monkeypatch.chdir(out)
    text = in_jupyter(out / "report.ipynb", start_age=22, location="Place 90")
    assert share(data, 22, location="Place 90", sex_ratio=1.125) in text


def test_far_from_its_input_it_has_no_other_place(moved):
    with pytest.raises(InputError, match="input/data.csv.*is not beside"):
        in_jupyter(moved[0] / "report.ipynb", location="Place 90")


def test_the_folder_names_no_folder_of_its_author_and_records_numbers(moved):
    assert not [name for name, data in contents(moved[0]).items() if b"private-folder" in data]
    record = json.loads((moved[0] / "run.json").read_text("utf-8"))
    assert record["input_options"]["sex_ratio"] == 1.125
    assert record["parameters"]["staged_ages"] == [20, 25, 30]
    assert all((moved[0] / one["file"]).is_file() for one in record["inputs"])


def test_tables_given_in_python_are_kept_too(tmp_path, monkeypatch):
    data, table = places(2).drop(columns="nLx"), model_life_table("west", e0=60)
    out = tmp_path / "out"
    done = rerun("varanasi", out, data, {"target_rate": 0}, each=True, mortality=table)
    expected = [one.data.net_maternity.nrr for one in read(data, mortality=table)]
    assert done.headline["nrr"].tolist() == approx(expected, rel=1e-12)
    (report,) = out.glob("002*/report.ipynb")
    assert share(data, 25, location="Place 1", mortality=table) in in_jupyter(report)
    monkeypatch.chdir(report.parent)
    (changed := data.assign(asfr=1.1 * data["asfr"], nLx=np.tile(NLX, 2))).to_csv(
        out / "input" / "data.csv", index=False
    )
    assert share(changed, 25, location="Place 1", mortality=table) in in_jupyter(report)


def test_an_input_of_the_users_in_the_output_folder_stays_theirs(tmp_path):
    out = rerun("couples-protected", tmp_path).page.parent
    (out / "input").mkdir()
    rates().to_csv(mine := out / "input" / "rates.csv", index=False)
    rerun("varanasi", out, mine)
    assert "input/rates.csv" not in json.loads((out / "run.json").read_text("utf-8"))["files"]
    assert mine.exists()
