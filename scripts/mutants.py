"""Put one small fault at a time into paperlib/models, and list those that no test notices.

The faults are mutmut's. Its own runner passes over properties and a dataclass's defaults, so this
one applies each fault in memory, in a fork of a pytest session. See book/mutants.md.
"""

import argparse
import ast
import gc
import hashlib
import multiprocessing
import os
import resource
import signal
import sys
import time
import warnings
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from importlib import import_module
from pathlib import Path
from types import FrameType, FunctionType
from typing import Any

import libcst as cst
import pytest
from _pytest.runner import runtestprotocol
from libcst.metadata import WhitespaceInclusivePositionProvider
from mutmut.mutation.mutators import mutation_operators

REPO = Path(__file__).resolve().parent.parent
MODELS = REPO / "paperlib" / "models"
KILLED = Path(sys.prefix) / "killed.txt"
FORK = multiprocessing.get_context("fork")
MOST_BYTES = 3 * 2**30

NOT_MADE = ("string.lower", "string.upper", "assignment")
"""Two more ways to spoil a string, and `x = None`, which any use of x kills."""


@dataclass(frozen=True)
class Mutant:
    path: Path
    line: int
    source: str
    change: str

    @property
    def key(self) -> str:
        return hashlib.sha256(self.source.encode()).hexdigest()

    def __str__(self) -> str:
        return f"{self.path.relative_to(REPO)}:{self.line}:{self.change}"


def nodes(node: cst.CSTNode) -> Iterator[cst.CSTNode]:
    """Walk the code, without its annotations, decorators, error messages and enumerations."""
    if isinstance(node, cst.Annotation | cst.Decorator | cst.Raise):
        return
    if any(getattr(base.value, "value", "") == "StrEnum" for base in getattr(node, "bases", ())):
        return  # its members cannot be changed in a running program
    yield node
    children = node.children
    if isinstance(node, cst.Call) and getattr(node.func, "value", "") in ("shares", "non_negative"):
        children = node.args[1:]  # the first is a name for the message
    for child in children:
        yield from nodes(child)


def mutants(path: Path) -> Iterator[Mutant]:
    source = path.read_text("utf-8")
    parsed = cst.MetadataWrapper(cst.parse_module(source))
    places, code = parsed.resolve(WhitespaceInclusivePositionProvider), parsed.module.code_for_node
    lines = source.splitlines(keepends=True)
    for node in nodes(parsed.module):
        for kind, name, operator in mutation_operators:
            if name in NOT_MADE or not isinstance(node, kind):
                continue
            for changed in operator(node):
                if name == "argument.removal" and len(changed.args) == len(node.args):
                    continue  # None for an argument, which says little more than dropping it
                old, new, place = code(node), code(changed), places[node]
                before = "".join(lines[: place.start.line - 1])
                before += lines[place.start.line - 1][: place.start.column]
                after = lines[place.end.line - 1][place.end.column :]
                after += "".join(lines[place.end.line :])
                change = "  ->  ".join(" ".join(text.split()) for text in (old, new))
                change = f"{place.start.column + 1}: {change}"
                yield Mutant(path, place.start.line, before + new + after, change)


def lines_that_reach(tree: ast.Module, line: int) -> range:
    """A test can notice a change in `line` only if it runs one of these lines."""
    around = [n for n in ast.walk(tree) if isinstance(n, ast.stmt)]
    around = [n for n in around if n.lineno <= line <= (n.end_lineno or 0)]
    if not any(isinstance(n, ast.FunctionDef) for n in around):
        return range(sys.maxsize)
    return range(around[-1].lineno, (around[-1].end_lineno or 0) + 1)


def graft(old: Any, new: dict[str, Any], module: str) -> None:
    """Give a live module or class the `new` code and constants, keeping its objects' identity."""
    for name, value in new.items():
        live: Any = vars(old).get(name)
        if isinstance(value, property):
            live, value = live.fget, value.fget
        elif isinstance(value, cached_property):
            live, value = live.func, value.func
        elif isinstance(value, classmethod | staticmethod):
            live, value = live.__func__, value.__func__
        if isinstance(value, FunctionType):
            for part in ("__code__", "__defaults__", "__kwdefaults__"):
                setattr(live, part, getattr(value, part))
        elif isinstance(value, type):
            if value.__module__ == module and not issubclass(value, Enum):
                graft(live, dict(vars(value)), module)
        elif not name.startswith("__"):
            setattr(old, name, value)


def passes(test: pytest.Item) -> bool:
    return not any(report.failed for report in runtestprotocol(test, log=False))


def trace(tests: list[pytest.Item], pipe: Any) -> None:
    """Send back, for each test, whether it passes, its seconds, and the models' lines it runs."""
    seen: set[tuple[str, int]] = set()
    folder = str(MODELS)

    def note(frame: FrameType, event: str, arg: Any) -> Any:
        if not frame.f_code.co_filename.startswith(folder):
            return None
        seen.add((frame.f_code.co_filename, frame.f_lineno))
        return note

    for test in tests:
        seen.clear()
        start = time.process_time()
        sys.settrace(note)
        passed = passes(test)
        pipe.send((passed, time.process_time() - start, seen))


def attempt(path: Path, source: str, tests: list[tuple[float, pytest.Item]]) -> None:
    """Exit with 0 only if the `tests` pass on `source`. A signal ends one that runs too long."""
    if sys.platform == "linux":
        resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    module = import_module(f"paperlib.models.{path.stem}")
    made: dict[str, Any] = {"__name__": module.__name__}
    try:
        exec(compile(source, path, "exec"), made)
    except Exception:
        os._exit(1)
    graft(module, made, module.__name__)
    for seconds, test in tests:
        signal.setitimer(signal.ITIMER_PROF, 2 + 10 * seconds)
        if not passes(test):
            os._exit(1)


def outcome(path: Path, source: str, tests: list[tuple[float, pytest.Item]]) -> str:
    child = FORK.Process(target=attempt, args=(path, source, tests))
    child.start()
    child.join()
    if child.exitcode not in (0, 1, -signal.SIGPROF):
        pytest.exit(f"a mutant of {path.name} ended with status {child.exitcode}", 1)
    return {0: "survived", 1: "killed"}.get(child.exitcode, "timed out")


@dataclass(eq=False)
class Run:
    """A pytest plugin that takes over once the tests are collected."""

    options: argparse.Namespace

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        if session.testsfailed:
            pytest.exit("the tests could not be collected", 1)
        gc.freeze()  # or each fork would copy the whole heap to collect it
        traced = self.traced(session.items)
        known = KILLED.read_text().split() if self.options.survivors and KILLED.exists() else []
        dead, counts = set(known), Counter[str]()
        with KILLED.open("a" if known else "w", buffering=1) as record:
            for path in sorted(MODELS.glob("*.py")):
                for mutant, tests in self.covered(path, traced):
                    result = "killed" if mutant.key in dead else outcome(path, mutant.source, tests)
                    counts[result] += 1
                    if result != "killed":
                        print(f"{result if tests else 'not reached'}: {mutant}", flush=True)
                    if result != "survived" and mutant.key not in dead:
                        print(mutant.key, file=record)
        caught, total = counts.total() - counts["survived"], counts.total()
        print(f"\n{caught} of {total} mutants killed ({caught / total:.1%}),", end=" ")
        print(f"{counts['timed out']} of them by running too long; {counts['survived']} survived")
        return True

    def traced(self, tests: list[pytest.Item]) -> list[tuple[float, pytest.Item, set]]:
        """The tests, fastest first. They run in a fork, so that nothing here is cached."""
        ours, theirs = FORK.Pipe()
        FORK.Process(target=trace, args=(tests, theirs), daemon=True).start()
        theirs.close()
        found = []
        for test in tests:
            passed, seconds, seen = ours.recv()
            if not passed:
                pytest.exit(f"{test.nodeid} fails without any mutant", 1)
            if seconds <= self.options.within:
                found.append((seconds, test, seen))
        return sorted(found, key=lambda one: one[0])

    def covered(self, path: Path, traced: list) -> Iterator[tuple[Mutant, list]]:
        """Each mutant of a file, with the tests that reach it."""
        source = path.read_text("utf-8")
        tree = ast.parse(source)
        runs = [(s, test, {n for file, n in seen if file == str(path)}) for s, test, seen in traced]
        control = [(s, test) for s, test, lines in runs if lines]
        if control and outcome(path, source, control) != "survived":
            pytest.exit(f"the tests fail on {path.name} when it is loaded again unchanged", 1)
        for mutant in mutants(path):
            try:
                ast.parse(mutant.source)
            except SyntaxError:
                continue
            reach = lines_that_reach(tree, mutant.line)
            yield mutant, [(s, test) for s, test, lines in runs if any(n in reach for n in lines)]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--survivors", action="store_true", help="skip the mutants already killed")
    parser.add_argument(
        "--within", type=float, default=float("inf"), metavar="SECONDS", help="skip slower tests"
    )
    plugin = Run(parser.parse_args())
    os.chdir(REPO)
    sys.path.insert(0, str(REPO))
    # The score must not rest on reference tables that a contributor does not have.
    os.environ.update(PAPERLIB_REFERENCE="", CI="", OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    warnings.simplefilter("ignore")
    flags = "-qq -s --tb=no --assert=plain --doctest-modules --import-mode=importlib -o addopts="
    flags += " -p no:cacheprovider -p no:warnings -p no:faulthandler tests/models paperlib/models"
    sys.exit(pytest.main(flags.split(), plugins=[plugin]))
