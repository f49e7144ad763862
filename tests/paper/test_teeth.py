"""The ledger has teeth: each plausible slip planted in the library turns it red."""

import os
import subprocess
import sys

import pytest
from helpers import copy_of_project, edit

SLIPS = {
    "a wrong midpoint": (
        "maternity",
        "self.age + self.width / 2",
        "self.age + (self.width - 1) / 2",
    ),
    "survival dropped": ("maternity", 'shares("survival", survival) * ', ""),
    "growth where discount belongs": (
        "maternity",
        "np.exp(-np.asarray(rate",
        "np.exp(np.asarray(rate",
    ),
    "no 1 taken from the sum": (
        "maternity",
        "np.vecdot(terms, kept) - 1",
        "np.vecdot(terms, kept)",
    ),
    "the variance about zero": ("maternity", "- self.mean_age**2", "- 0"),
    "the approximate root": (
        "maternity",
        "lotka_root(self.midpoint, self.births)",
        "np.log(self.nrr) / self.mean_age",
    ),
    "a start age shifted": (
        "policy",
        "np.maximum(self.ages, self.marriage_age)",
        "np.maximum(self.ages, self.marriage_age) + 1",
    ),
    "stopping with a flipped sign": (
        "policy",
        "[f, f - stopping * base,",
        "[f, f + stopping * base,",
    ),
    "restarting forgotten": ("policy", "(stopping - restarting) * base", "stopping * base"),
    "a second start among all women": ("policy", "[f, f + g * (1 - f)]", "[f, f + g]"),
    "births kept below marriage": (
        "policy",
        "share_above(edges, self.marriage_age) - fixed",
        "1 - fixed",
    ),
    "the sterilised stay available": (
        "sterilisation",
        "((1 - share) * available)[:-1]",
        "available[:-1]",
    ),
    "a lost carry-forward": (
        "sterilisation",
        "(sterilised + share * available)[:-1]",
        "(share * available)[:-1]",
    ),
    "a cohort that does not age": (
        "sterilisation",
        "(sterilised + share * available)[:-1]",
        "(sterilised + share * available)[1:]",
    ),
    "the first age left out": (
        "sterilisation",
        "self.age >= self.first_age",
        "self.age > self.first_age",
    ),
    "the floor short of S = 1": (
        "sterilisation",
        "self.age.size, share=1)",
        "self.age.size, share=0.5)",
    ),
    "no correction of births": ("sterilisation", "self.birth_correction * fertility", "fertility"),
    "the net flow for the gross": ("sterilisation", 'self.flow == "net":', "True:"),
    "the first group not carried": ("five_year_working", "if not self.carry_forward", "if True"),
    "the normal factor halved": ("projection", "rate**2 * variance)", "rate**2 * variance / 2)"),
    "the gamma origin's sign": ("projection", "np.exp(-rate * origin)", "np.exp(rate * origin)"),
    "the cut for what is kept": ("projection", "missing = (1 - factor)", "missing = factor"),
    "a stable population's sign": ("life_table", "np.exp(-rate * middle)", "np.exp(rate * middle)"),
    "acceptors as fertile as all": (
        "couples",
        "self.protected * self.acceptor_fertility",
        "self.protected * self.fertility",
    ),
}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return copy_of_project(tmp_path_factory.mktemp("teeth") / "project")


def check(project, *chapter):
    command = [sys.executable, "-B", "-m", "paperlib", "check", *chapter]
    environment = os.environ | {"PYTHONPATH": str(project)}
    return subprocess.run(
        command, cwd=project, env=environment, capture_output=True, text=True, encoding="utf-8"
    )


def test_the_copy_is_green(project):
    assert check(project).returncode == 0


@pytest.mark.parametrize("slip", SLIPS)
def test_a_slip_turns_the_ledger_red(project, slip):
    module, old, new = SLIPS[slip]
    path = project / "paperlib" / "models" / f"{module}.py"
    sound = path.read_bytes()
    edit(path, old, new)
    run = check(project)
    path.write_bytes(sound)
    assert run.returncode == 1 and "FAILS" in run.stdout + run.stderr, run.stderr
