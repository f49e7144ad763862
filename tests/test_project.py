import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest
import yaml
from helpers import REPO
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import paperlib

PROJECT = tomllib.loads((REPO / "pyproject.toml").read_text("utf-8"))["project"]
FOR_USE = {r.name: r for r in map(Requirement, PROJECT["dependencies"])}
FOR_TESTS = {r.name: r for r in map(Requirement, PROJECT["optional-dependencies"]["dev"])}


def pins(file):
    lines = (REPO / file).read_text("utf-8").splitlines()
    return [Requirement(line) for line in lines if not line.startswith("#")]


def test_models_import_neither_inputs_nor_report_and_do_no_input_or_output():
    sources = [path.read_text("utf-8") for path in (REPO / "paperlib" / "models").glob("*.py")]
    imported = {
        name for text in sources for name in re.findall(r"(?m)^ *(?:from|import) (\S+)", text)
    }
    allowed = "paperlib.models|numpy|scipy|typing|dataclasses|collections|functools|html|enum"
    allowed += "|__future__|paperlib.errors"
    assert "numpy" in imported and [name for name in imported if not re.match(allowed, name)] == []


def test_the_citation_has_this_version():
    cff = yaml.safe_load((REPO / "CITATION.cff").read_text("utf-8"))
    assert cff["version"] == paperlib.__version__
    assert cff["cff-version"] == "1.2.0"
    # A list of licences would be read as a choice between them.
    assert (cff["license"], cff["preferred-citation"]["license"]) == ("MIT", "CC-BY-4.0")
    assert {"cff-version", "message", "title", "authors"} <= cff.keys()


def test_the_manual_documents_every_public_name():
    documented = re.findall(r":: paperlib\.(\w+)\b", (REPO / "book" / "api.md").read_text("utf-8"))
    assert set(paperlib.__all__) - set(documented) == {"__version__"}


def test_installing_for_use_pulls_in_no_test_tool():
    names = {pin.name for pin in pins("requirements.txt")}
    assert FOR_USE.keys() <= names and not names & FOR_TESTS.keys()


def test_contributors_get_the_users_pins_and_every_pin_is_allowed():
    pinned = pins("requirements-dev.txt")
    for_use = {(pin.name, pin.specifier) for pin in pins("requirements.txt")}
    assert for_use <= {(pin.name, pin.specifier) for pin in pinned}, "run `make pins`"
    for name, wanted in (FOR_USE | FOR_TESTS).items():
        versions = [one.version for pin in pinned if pin.name == name for one in pin.specifier]
        assert versions and all(version in wanted.specifier for version in versions), name


def test_every_dependency_has_a_lower_bound():
    operators = {n: {s.operator for s in r.specifier} for n, r in (FOR_USE | FOR_TESTS).items()}
    assert [name for name, found in operators.items() if not found & {">=", "=="}] == []


def test_whatever_the_package_imports_is_a_declared_dependency():
    modules = set()
    for path in (REPO / "paperlib").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                modules |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                modules.add(node.module.partition(".")[0])
    owners = packages_distributions()
    outside = modules - sys.stdlib_module_names - {"paperlib"}
    undeclared = [m for m in outside if not FOR_USE.keys() & map(canonicalize_name, owners[m])]
    assert "numpy" in outside and undeclared == []


@pytest.mark.parametrize(
    "name, version, allowed",
    [
        ("ipykernel", "6.29.3", False),
        ("python-calamine", "0.10.0", False),
        ("pandas", "2.2.2", True),
    ],
)
def test_versions_known_to_fail_are_kept_out_and_older_pandas_is_not(name, version, allowed):
    assert (version in FOR_USE[name].specifier) == allowed


def test_the_page_for_contributors_names_files_that_exist():
    named = re.findall(r"`(\w+/[\w/.]*)`", (REPO / "book" / "code.md").read_text("utf-8"))
    missing = [n for n in named if not (REPO / n).exists() and not (REPO / "paperlib" / n).exists()]
    assert len(named) > 15 and missing == []
