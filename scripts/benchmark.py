"""Measure the ratios in book/speed.md. Each compares two things timed in turn, in this run."""

import argparse
import os
import platform
import statistics
import subprocess
import sys
import tempfile
import time
import tracemalloc
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
from benchmark_browser import in_browser
from scipy.optimize import brentq

from paperlib import NetMaternity, read
from paperlib.app.ledgers import ledgers
from paperlib.app.summary import summary
from paperlib.models.arrays import Floats

AGE = np.arange(15, 50, 5)
Result = tuple[str, float, str]
PLAN = "-p target_tfr 2.1 -p start_age 20 -p years 10 -p attrition 0.3"

# A child's peak memory starts from its parent's, so a small interpreter stands in between.
PEAK_OF_CHILD = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], capture_output=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def seconds(*jobs: Callable[[], object], rounds: int = 5) -> list[float]:
    """Run the jobs in turn, once to warm up and then `rounds` times; return each one's median."""
    times: list[list[float]] = [[] for _ in jobs]
    for _ in range(rounds + 1):
        for job, taken in zip(jobs, times, strict=True):
            start = time.perf_counter()
            job()
            taken.append(time.perf_counter() - start)
    return [statistics.median(taken[1:]) for taken in times]


def peak_bytes(job: Callable[[], object]) -> int:
    """The most memory that Python and NumPy hold for a job."""
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def module(*args: object) -> Callable[[], object]:
    """A job that runs a module in a new interpreter, as a command does."""
    command = [sys.executable, "-m", *map(str, args)]
    return partial(subprocess.run, command, check=True, capture_output=True)


def peak_megabytes(command: list[str]) -> float:
    """The most memory that a command has resident, with that of its compiled libraries."""
    peak = int(subprocess.check_output([sys.executable, "-c", PEAK_OF_CHILD, *command]))
    bytes_in_unit = 1 if sys.platform == "darwin" else 1024
    return peak * bytes_in_unit / 1e6


def schedules(count: int) -> Floats:
    """Made-up net maternity of varied shape, with R0 from 0.4 to 3.5."""
    rng = np.random.default_rng(0)
    births = np.array([4, 20, 19, 11, 5, 2, 0.4]) * rng.uniform(0.3, 1.7, (count, 7))
    return births * rng.uniform(0.4, 3.5, (count, 1)) / births.sum(axis=1, keepdims=True)


def roots() -> Iterator[Result]:
    """Lotka's root for a million schedules."""
    births, middle, looped = schedules(1_000_000), AGE + 2.5, 5000

    def ours() -> Floats:
        return NetMaternity(AGE, births).growth_rate()

    def excess(rate: float, row: Floats) -> Floats:
        return row @ np.exp(-rate * middle) - 1

    def loop() -> list[float]:
        return [brentq(excess, -0.1, 0.1, (row,), xtol=1e-12) for row in births[:looped]]

    solver, brent, exp = seconds(ours, loop, lambda: np.exp(births), rounds=9)
    terms = births * np.exp(-ours()[:, None] * middle)
    error = abs((terms.sum(axis=1) - 1) / (terms @ middle)).max()
    yield "Roots: largest error", error, "at most 1e-12"
    yield "Roots: brentq's time over ours", brent / looped * len(births) / solver, "at least 300"
    yield "Roots: our time over np.exp's", solver / exp, "at most 8"
    yield "Roots: peak memory over the array's", peak_bytes(ours) / births.nbytes, "at most 2"


def rates_file(folder: Path, count: int) -> Path:
    """Write `count` made-up populations, with a row for each age group."""
    lived, who = np.linspace(4.7, 4.4, 7), np.repeat(np.arange(count), 7)
    columns = {
        "location": [f"Place {i}" for i in who // 70],
        "year": 1950 + who % 70,
        "age": np.tile(AGE, count),
        "asfr": (2.05 * schedules(count) / lived).round(5).ravel(),
        "nLx": np.tile(lived.round(3), count),
    }
    pd.DataFrame(columns).to_csv(path := folder / f"{count}.csv", index=False)
    return path


def summaries(folder: Path) -> Iterator[Result]:
    """The command on one population and on many; then reading alone, at ten times the size."""
    one, usual, large = (rates_file(folder, count) for count in (1, 17_000, 170_000))
    first, many = seconds(*(module("paperlib", "summary", path) for path in (one, usual)))
    yield "summary: time on 17,000 populations over one", many / first, "at most 3"
    jobs = [partial(lambda path: summary(read(path)), path) for path in (usual, large)]
    times, peaks = seconds(*jobs, rounds=3), [peak_bytes(job) for job in jobs]
    yield "Ten times the rows: time", times[1] / times[0], "about 10"
    yield "Ten times the rows: peak memory", peaks[1] / peaks[0], "about 10"


def bare_papermill(folder: Path) -> Callable[[], object]:
    """A job that runs papermill on a notebook that draws a single plot."""
    code = "import pandas\nimport matplotlib.pyplot as plt\nplt.plot([1, 2, 3])"
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
    nbformat.write(notebook, plot := folder / "plot.ipynb")
    return module("papermill", plot, folder / "out.ipynb", "-k", "python3", "-l", "python")


def reruns(folder: Path) -> Iterator[Result]:
    """Each paper's chapter, with its whole comparison, against bare papermill."""
    names = [ledger.chapter.name for ledger in ledgers()]
    plain, *ours = seconds(
        bare_papermill(folder),
        *(module("paperlib", "rerun", name, "--out", folder / name) for name in names),
    )
    for name, taken in zip(names, ours, strict=True):
        yield f"rerun {name}: time over papermill's", taken / plain, "at most 1.5"


def batches(folder: Path) -> Iterator[Result]:
    """Forty reports from one command, against the rerun of one."""
    files = [rates_file(folder, count) for count in (1, 40)]
    for name in ("varanasi", "how-long"):
        yield from forty_over_one(name, ["--out", folder / "batch"], files)


def forty_over_one(name: str, arguments: list[object], files: list[Path]) -> Iterator[Result]:
    """A batch starts no kernel, so we also set it against a batch of one, which is quicker."""
    command = "paperlib", "rerun", name, *arguments, "--data"
    batches = (module(*command, path, "--each") for path in files)
    alone, one, forty = seconds(module(*command, files[0]), *batches, rounds=3)
    yield f"rerun {name}: time of forty reports over one", forty / alone, "at most 3"
    yield f"rerun {name}: the same over a batch of one", forty / one, "reported"


def surveys_file(folder: Path, count: int) -> Path:
    """Write `count` made-up survey tables, each with a TFR from 3 to 5."""
    rng = np.random.default_rng(0)
    shape = np.array([0.09, 0.29, 0.27, 0.18, 0.11, 0.045, 0.015])
    surveys = [
        {
            "location": f"Place {number}",
            "age": AGE,
            "women": (100_000 * np.exp(-rng.uniform(0.01, 0.03) * AGE)).round(),
            "married": [0.35, 0.78, 0.9, 0.93, 0.92, 0.9, 0.86],
            "asfr": (rng.uniform(3, 5) * shape / 5).round(4),
            "using": (rng.uniform(0.3, 0.5) * np.array([0.3, 0.6, 0.9, 1, 1, 0.9, 0.7])).round(3),
        }
        for number in range(count)
    ]
    path = folder / f"surveys-{count}.csv"
    pd.concat(map(pd.DataFrame, surveys)).to_csv(path, index=False)
    return path


def plans(folder: Path) -> Iterator[Result]:
    """A ten-year plan from a survey table against bare papermill; then forty plans against one."""
    files = [surveys_file(folder, count) for count in (1, 40)]
    arguments: list[object] = [*PLAN.split(), "--out", folder / "plan"]
    command = module("paperlib", "rerun", "plan", *arguments, "--data", files[0])
    plain, ours = seconds(bare_papermill(folder), command)
    yield "rerun plan: time over papermill's", ours / plain, "at most 1.5"
    yield from forty_over_one("plan", arguments, files)


def swollen_workbook(small: Path) -> Path:
    """Copy a workbook, and add a million rows to its sheet: 1 MB that unpacks to 190 MB."""
    thousand_rows = (b"<row>" + b"<c><v>1</v></c>" * 12 + b"</row>") * 1000
    path = small.with_name("swollen.xlsx")
    with zipfile.ZipFile(small) as old, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            start, end_of_rows, rest = old.read(name).partition(b"</sheetData>")
            with new.open(name, "w") as member:
                member.write(start)
                if end_of_rows:
                    member.writelines([thousand_rows] * 1000)
                member.write(end_of_rows + rest)
    return path


def workbooks(folder: Path) -> Iterator[Result]:
    """Refusing a small workbook that unpacks to a huge sheet, against reading a small one."""
    pd.read_csv(rates_file(folder, 1)).to_excel(small := folder / "small.xlsx", index=False)
    reading, refusing = (
        [sys.executable, "-m", "paperlib", "summary", str(path)]
        for path in (small, swollen_workbook(small))
    )

    def refuse() -> None:
        run = subprocess.run(refusing, capture_output=True, text=True)
        if run.returncode != 2 or "unpacks to" not in run.stderr:
            raise RuntimeError(f"The workbook was not refused for its size: {run.stderr}")

    to_read, to_refuse = seconds(module("paperlib", "summary", small), refuse)
    yield "Huge sheet: seconds to refuse it", to_refuse, "reported"
    yield "Huge sheet: that time over a small workbook's", to_refuse / to_read, "reported"
    if os.name == "posix":  # Windows has no module `resource`
        usual, peak = peak_megabytes(reading), peak_megabytes(refusing)
        yield "Huge sheet: peak MB to refuse it", peak, "reported"
        yield "Huge sheet: that memory over a small workbook's", peak / usual, "reported"


PARTS: dict[str, Callable[[Path], Iterator[Result]]] = {
    "roots": lambda folder: roots(),
    "summaries": summaries,
    "reruns": reruns,
    "batches": batches,
    "plans": plans,
    "workbooks": workbooks,
    "browser": partial(in_browser, pyodide=Path(".venv/pyodide")),
}


def chosen_parts() -> list[str]:
    """The parts that the command line names, or else all."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS), help="some rows")
    return parser.parse_args().only


if __name__ == "__main__":
    parts = chosen_parts()
    versions = f"Python {platform.python_version()}, NumPy {np.__version__}"
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, {versions}\n")
    print("| Measure | Result | Aim |\n|:--|--:|:--|")
    with tempfile.TemporaryDirectory() as scratch:
        for part in parts:
            for measure, result, aim in PARTS[part](Path(scratch)):
                print(f"| {measure} | {result:.3g} | {aim} |", flush=True)
