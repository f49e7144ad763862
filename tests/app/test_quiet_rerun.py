"""A clean rerun prints its answer and its page. Warnings are never hidden."""

import json
import os
import re
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pandas as pd
import pytest
from bs4 import BeautifulSoup
from helpers import ASFR, rates

from paperlib import rerun
from paperlib.app.job import Job

PLACE = "*Goa* & <b>$x$"
needs_terminal = pytest.mark.skipif(os.name == "nt", reason="Windows has no pseudo-terminal")


def places(*names):
    return pd.concat(rates(location=name) for name in names)


def page_of(path):
    return BeautifulSoup(path.read_text("utf-8"), "html.parser")


def words(element):
    return " ".join(element.get_text().split())


@pytest.fixture
def add_cell(monkeypatch):
    """Have every notebook end its calculation with some more code."""
    notebook = Job.notebook

    def add(code):
        def longer(*args):
            made = notebook(*args)
            *_, last = (cell for cell in made["cells"] if cell["cell_type"] == "code")
            last["source"] = f"{''.join(last['source'])}\n{code}"
            return made

        monkeypatch.setattr(Job, "notebook", longer)

    return add


def on_terminal(*args, stdout_too):
    """Run the command with standard error on a terminal; return what that got, and the pipe."""
    import termios

    screen, device = os.openpty()
    termios.tcsetwinsize(device, (24, 80))
    command = [sys.executable, "-m", "paperlib", "rerun", *map(str, args)]
    stdout = device if stdout_too else subprocess.PIPE
    with subprocess.Popen(command, stdout=stdout, stderr=device, text=True) as process:
        os.close(device)
        received = b""
        with suppress(OSError):  # how Linux says that the other end is closed
            while piece := os.read(screen, 4096):
                received += piece
        piped, _ = process.communicate()
    os.close(screen)
    return received.decode(), piped


def left_on_screen(received):
    """The lines that a terminal shows in the end: a carriage return starts overwriting one."""
    lines = []
    for row in received.split("\r\n"):
        line = ""
        for drawing in row.split("\r"):
            line = drawing + line[len(drawing) :]
        lines.append(line.rstrip())
    return [line for line in lines if line]


def test_a_script_gets_the_path_and_its_log_the_answer(cli, saved, tmp_path):
    path, out = saved(rates(location=PLACE).assign(asfr=1000 * ASFR)), tmp_path / "out"
    result = cli("rerun", "varanasi", "--data", path, "--out", out)
    assert (result.status, result.out) == (0, f"{out / 'report.html'}\n")
    page = page_of(out / "report.html")
    (line,) = result.err.splitlines()
    assert PLACE in line and line.endswith(words(page.blockquote))
    assert line.startswith(page.h1.contents[0].strip())
    notices = json.loads((out / "run.json").read_text("utf-8"))["notices"]
    assert any("per 1,000" in notice for notice in notices)


@pytest.mark.parametrize("name", ["varanasi", "plan", "states"])
def test_a_chapter_prints_its_answer_and_its_pages_notes_and_no_more(cli, tmp_path, name):
    result = cli("rerun", name, "--out", tmp_path)
    page = page_of(Path(result.out.removesuffix("\n")))
    lines = result.err.splitlines()
    warnings = [line for line in lines if words(page.blockquote) not in line]
    assert len(warnings) + 1 == len(lines) <= 5
    notes = [words(note).removeprefix("Note. ") for note in page.select(".caution")]
    assert sorted(warnings) == sorted(f"Warning: {note}" for note in notes)


def test_verbose_adds_every_notice_and_step(cli, saved, tmp_path):
    path, out = saved(rates().assign(asfr=1000 * ASFR)), tmp_path / "out"
    result = cli("rerun", "varanasi", "--data", path, "--out", out, "--verbose")
    notices = json.loads((out / "run.json").read_text("utf-8"))["notices"]
    assert notices and result.err.splitlines()[: len(notices)] == notices
    assert "  cell " in result.err and result.out == f"{out / 'report.html'}\n"


def test_clean_reports_take_one_line(cli, saved, tmp_path):
    path, out = saved(places(*(f"Place {n}" for n in range(4)))), tmp_path / "out"
    result = cli("rerun", "varanasi", "--data", path, "--each", "--out", out)
    assert (result.status, result.out) == (0, f"{out / 'index.html'}\n")
    (line,) = result.err.splitlines()
    answer = words(page_of(out / "index.html").blockquote)
    assert line.endswith(f" {answer} Wrote 4 reports and an index.")


@pytest.mark.parametrize("options", [[], ["--verbose"], ["--each"]], ids=str)
def test_the_readers_warning_is_printed_once(cli, saved, tmp_path, options):
    path = saved(rates().iloc[:4], "_my_rates_.csv")
    result = cli("rerun", "varanasi", "--data", path, "--out", tmp_path / "out", *options)
    (warning,) = [line for line in result.err.splitlines() if "covers only ages" in line]
    assert result.status == 0 and warning.startswith("Warning: _my_rates_.csv")


def test_a_reports_own_cautions_are_each_printed_once(cli, tmp_path, add_cell):
    add_cell("for age in (20, 25, 20):\n    report.caution('Few are **{age}**.', age=age)")
    lines = cli("rerun", "varanasi", "--out", tmp_path).err.splitlines()
    assert [line for line in lines if "Few are" in line] == [
        "Warning: Few are 20.",
        "Warning: Few are 25.",
    ]


def test_a_batch_counts_the_reports_that_have_each_caution(cli, saved, tmp_path, add_cell):
    add_cell(
        "report.caution('All have this.')\n"
        "if report.name != 'Goa':\n"
        "    report.caution('In {place}, {n} wed.', n=len(report.name))\n"
        "if report.name == 'Kerala':\n"
        "    report.caution('One has this.')"
    )
    path, out = saved(places("Goa", "Assam", "Kerala")), tmp_path / "out"
    result = cli("rerun", "varanasi", "--data", path, "--each", "--out", out)
    cautions = [
        "All have this. (In 3 of 3 reports.)",
        "In Assam, 5 wed. (This is for Assam; 2 of 3 reports have such a note.)",
        "One has this. (This is for Kerala; 1 of 3 reports have such a note.)",
    ]
    assert result.err.splitlines()[1:] == [f"Warning: {caution}" for caution in cautions]
    on_index = [words(note) for note in page_of(out / "index.html").select(".caution")]
    assert on_index == [f"Note. {caution}" for caution in cautions]


def test_a_refused_row_of_a_fact_sheet_is_named_once(cli, saved, tmp_path):
    sheet = saved("place,year,tfr,any method\nA,2010,3.4,40\nA,2020,3,\nB,2020,2.8,60\n")
    result = cli("rerun", "states", "--data", sheet, "--out", tmp_path / "out")
    (line,) = [line for line in result.err.splitlines() if "(A, 2020)" in line]
    assert result.status == 2 and line.startswith("Not computed")


def test_python_gets_every_message_and_prints_nothing(tmp_path, capsys):
    messages, shares = [], []
    data = places("A", "B").assign(asfr=lambda frame: 1000 * frame["asfr"])
    rerun("varanasi", tmp_path, data, each=True, progress=messages.append, advance=shares.append)
    assert any("per 1,000" in message for message in messages)
    assert "Running varanasi on 2 populations..." in messages and messages[-1].startswith("[2/2]")
    assert shares == sorted(shares) and (shares[0], shares[-1]) == (0, 1) and 0.5 in shares
    assert capsys.readouterr() == ("", "")


@needs_terminal
def test_a_terminal_sees_a_bar_and_is_left_with_the_answer_above_the_path(tmp_path):
    received, _ = on_terminal("varanasi", "--out", tmp_path, stdout_too=True)
    bars = re.findall(r"\rRunning \[[#\d ]+\] +(\d+)%", received)
    assert len(bars) > 2 and bars[0] == "0" != bars[-1] and "\x1b" not in received
    *answer, path = left_on_screen(received)
    page = page_of(tmp_path / "report.html")
    assert path == str(tmp_path / "report.html")
    said = "".join("".join(answer).split())
    assert said.startswith("".join(page.h1.contents[0].split()))
    assert "".join(page.blockquote.get_text().split()) in said


@needs_terminal
def test_a_script_that_is_watched_from_a_terminal_still_gets_the_path_alone(saved, tmp_path):
    arguments = "--data", saved(places("A", "B")), "--each", "--out", tmp_path / "out"
    received, piped = on_terminal("varanasi", *arguments, stdout_too=False)
    assert piped == f"{tmp_path / 'out' / 'index.html'}\n" and "Running [" in received
    (line,) = left_on_screen(received)
    assert line.endswith(" Wrote 2 reports and an index.") and "Running" not in line


@needs_terminal
def test_the_bar_is_cleared_before_a_refusal(tmp_path):
    arguments = "-p", "standard_group", "old", "--out", tmp_path
    received, _ = on_terminal("couples-protected", *arguments, stdout_too=True)
    (line,) = left_on_screen(received)
    assert "Running [" in received and line.startswith("paperlib: ")
