"""Nothing that a user has is lost."""

import errno
import itertools
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import pytest
from helpers import REPO, contents, python

from paperlib import InputError, rerun
from paperlib.app import folders
from paperlib.app.job import Job

RERUN = ["rerun", "couples-protected", "-p", "beta", "1.2", "--out"]


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    return rerun("varanasi", tmp_path_factory.mktemp("first")).page.parent


@pytest.fixture
def out(first_run, tmp_path):
    return shutil.copytree(first_run, tmp_path / "out")


def test_a_second_run_replaces_our_files_and_keeps_the_users(cli, out):
    (out / "tables" / "mine.csv").write_text("mine")
    assert cli(*RERUN, out).status == 0
    assert (out / "tables" / "mine.csv").read_text() == "mine"
    assert (out / "tables" / "groups.csv").exists()
    assert not (out / "tables" / "users_needed.csv").exists()


@pytest.mark.parametrize("name", ["thesis.docx", "report.html", "run.json"])
def test_a_folder_that_is_not_ours_is_left_alone(cli, tmp_path, name):
    (tmp_path / name).write_text('{"files": ["thesis.docx"]}')
    before = contents(tmp_path)
    for command in (RERUN, ["build", "--out"]):
        result = cli(*command, tmp_path)
        assert result.status == 2 and "did not write" in result.err
    assert contents(tmp_path) == before


def test_a_failed_run_leaves_the_earlier_output(cli, out, monkeypatch):
    notebook, before = Job.notebook, contents(out)

    def broken(*args):
        made = notebook(*args)
        [cell for cell in made["cells"] if cell["cell_type"] == "code"][-1]["source"] = "1 / 0"
        return made

    monkeypatch.setattr(Job, "notebook", broken)
    result = cli(*RERUN, out)
    assert result.status == 1 and "ZeroDivisionError" in result.err
    assert contents(out) == before


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send these signals to one process")
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_leaves_the_earlier_output(out, stop):
    before = contents(out)
    with subprocess.Popen(
        [sys.executable, "-m", "paperlib", "rerun", "how-long", "--verbose", "--out", out],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        next(line for line in process.stderr if "  cell " in line)
        process.send_signal(stop)
        errors = process.stderr.read()
    assert process.returncode == 130 and "interrupted" in errors and "Traceback" not in errors
    assert contents(out) == before


def folder_of(path, word, names):
    for name in names:
        (path / name).parent.mkdir(parents=True, exist_ok=True)
        (path / name).write_text(f"{word} {name}")
    folders.write_record(path, "run.json", word=word)
    return path


@pytest.fixture
def swap(tmp_path):
    """An earlier output with a file of the user's, and the new output that is to replace it."""
    out = folder_of(tmp_path / "out", "old", ["report.html", "tables/a.csv", "gone/b.csv"])
    (out / "tables" / "mine.csv").write_text("mine")
    new = folder_of(tmp_path / "new", "new", ["report.html", "tables/a.csv", "added/c.csv"])
    after = contents(new) | {Path("tables/mine.csv"): b"mine"}
    return SimpleNamespace(out=out, new=new, before=contents(out), after=after)


def failing(monkeypatch, calls, error):
    rename, number = Path.rename, itertools.count()

    def faulty(path, target):
        if next(number) in calls:
            raise error(path)
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", faulty)


def held(path):
    return PermissionError(13, "Permission denied", str(path))


RENAMES = range(9)  # four files out, four in, and the rename that completes the swap


@pytest.mark.parametrize("call", RENAMES)
def test_a_file_held_open_undoes_the_replacement(swap, monkeypatch, call):
    failing(monkeypatch, [call], held)
    with pytest.raises(InputError, match="Excel.*is as it was"):
        folders.publish(swap.new, swap.out, "run.json")
    assert contents(swap.out) == swap.before and not (swap.out / "added").exists()


@pytest.mark.parametrize("undone", [0, 1])
@pytest.mark.parametrize("call", RENAMES[2:])
def test_if_the_undoing_fails_too_the_next_run_recovers(swap, monkeypatch, call, undone):
    failing(monkeypatch, [call, call + 1 + undone], held)
    with pytest.raises(InputError, match="Nothing is lost") as refusal:
        folders.publish(swap.new, swap.out, "run.json")
    assert "as it was" not in str(refusal.value)
    assert set(swap.before.values()) <= set(contents(swap.out).values())
    folders.our_files(swap.out, "run.json")
    assert contents(swap.out) == swap.before


KILLED = """
import itertools, os, sys
from pathlib import Path
from paperlib.app import folders
new, out, *calls = sys.argv[1:]
for call in calls:
    if os.fork() == 0:
        rename, number = Path.rename, itertools.count()
        Path.rename = lambda *paths: os._exit(9) if next(number) == int(call) else rename(*paths)
        folders.publish(Path(new), Path(out), "run.json")
        os._exit(0)
    assert os.waitstatus_to_exitcode(os.wait()[1]) == 9
"""


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot fork")
@pytest.mark.parametrize("kills", [[0], [2], [4], [6], [8], [6, 1], [8, 5, 1]], ids=str)
def test_a_kill_during_the_swap_or_its_recovery_loses_nothing(swap, kills):
    run = python("-c", KILLED, swap.new, swap.out, *kills, cwd=REPO)
    assert run.returncode == 0, run.stderr
    folders.our_files(swap.out, "run.json")
    assert contents(swap.out) == swap.before
    folders.publish(swap.new, swap.out, "run.json")
    assert contents(swap.out) == swap.after and not (swap.out / "gone").exists()


def test_two_runs_into_one_folder_do_not_mix(tmp_path, monkeypatch):
    runs = [folder_of(tmp_path / w, w, ["report.html", f"{w}/1.csv", "z.csv"]) for w in "abcd"]
    rename = Path.rename
    monkeypatch.setattr(Path, "rename", lambda *paths: (time.sleep(0.01), rename(*paths)))
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda run: folders.publish(run, tmp_path / "out", "run.json"), runs))
    assert contents(tmp_path / "out") in map(contents, runs)


def full(*_, **__):
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


def test_a_disk_that_fills_during_the_swap(swap, monkeypatch):
    monkeypatch.setattr(shutil, "copyfile", full)
    with pytest.raises(InputError, match="the disk is full. .*out is as it was"):
        folders.publish(swap.new, swap.out, "run.json")
    assert contents(swap.out) == swap.before


def no_memory(*_, **__):
    raise MemoryError


@pytest.mark.parametrize("fault, cause", [(full, "disk is full"), (no_memory, "too little memory")])
def test_a_machine_that_runs_out_gets_one_message(cli, out, monkeypatch, fault, cause):
    before = contents(out)
    monkeypatch.setattr(Path, "write_bytes", fault)
    result = cli(*RERUN, out)
    assert result.status == 1 and cause in result.err.splitlines()[-1] and "None" not in result.err
    assert contents(out) == before


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_under_standard_output():
    with open("/dev/full", "w") as device:
        command = [sys.executable, "-m", "paperlib", "example", "varanasi"]
        run = subprocess.run(command, stdout=device, stderr=subprocess.PIPE, text=True)
    assert run.returncode == 1 and run.stderr.count("\n") == 1 and "disk is full" in run.stderr


def test_nothing_temporary_is_made_in_the_output(swap, monkeypatch):
    """On Windows, tempfile spins in a barred folder and gives its files to their owner alone."""
    monkeypatch.setattr(tempfile, "_get_candidate_names", None)
    (swap.new / "report.html").chmod(0o600)
    folders.our_files(swap.out, "run.json")
    folders.publish(swap.new, swap.out, "run.json")
    modes = {(swap.out / name).stat().st_mode for name in ("report.html", "tables/mine.csv")}
    assert len(modes) == 1


def test_a_format_1_record_names_our_files_and_none_outside(tmp_path):
    (out := tmp_path / "out").mkdir()
    for path in (out / "report.html", out / "mine.txt", tmp_path / "outside.txt"):
        path.touch()
    record = '{"tool": "paperlib", "format": 1, "files": ["report.html", "../outside.txt"]}'
    (out / "run.json").write_text(record)
    assert folders.our_files(out, "run.json") == [out / "report.html", out / "run.json"]
