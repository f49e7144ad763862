"""Each notebook has two parts, and the first shows its work."""

import ast
import re

import prose
import pytest
from helpers import PAPERS, REPO, python, shown

import paperlib
from paperlib.app import parts
from paperlib.app.cells import read_cells, run_cells, tags
from paperlib.app.ledgers import recompute
from paperlib.inputs.chapters import chapter, chapters
from paperlib.paper import figures

each_chapter = pytest.mark.parametrize("one", chapters(), ids=lambda one: one.name)


def code(cells):
    return [cell for cell in cells if cell["cell_type"] == "code"]


@pytest.fixture(autouse=True)
def no_drawing(monkeypatch):
    monkeypatch.setattr(figures, "png", lambda figure: b"")


@each_chapter
def test_every_number_in_the_prose_is_held_to_the_calculation(one):
    paper, variables = recompute(one)
    assert paper.ledger.other_faults == []
    assert list(prose.unheld(one, variables)) == []


@each_chapter
def test_the_two_parts_share_no_variable(one):
    cells, first, second = read_cells(one.notebook), {}, {}
    run_cells(parts.paper_part(cells), first)
    alone = run_cells(parts.readers_part(cells), second)
    assert shown(alone) == shown(parts.readers_part(cells))
    imported = {*paperlib.__all__, "np", "pd", "__builtins__"}
    assert first.keys() & second.keys() <= imported


@each_chapter
def test_about_half_the_code_is_in_view_and_it_imports_public_names(one):
    cells = code(read_cells(one.notebook))
    lines = [(len(cell["source"].splitlines()), tags(cell) <= {"parameters"}) for cell in cells]
    assert sum(n for n, in_view in lines if in_view) > 0.4 * sum(n for n, _ in lines)
    for node in ast.walk(ast.parse("\n".join(cell["source"] for cell in cells))):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("paperlib"):
            assert node.module == "paperlib" and {n.name for n in node.names} <= {*paperlib.__all__}
        assert not (isinstance(node, ast.Attribute) and node.attr.startswith("_"))


@each_chapter
def test_the_markdown_is_plain_and_has_exercises(one):
    text = "\n".join(c["source"] for c in read_cells(one.notebook) if c["cell_type"] == "markdown")
    assert not re.findall(r"```\{|\{[\w:]+\}`|\$\$ \(|:::", text)
    assert text.count("<!-- exercise") == text.count("**Solution.**") >= 2
    numbers = re.findall(r"\\tag\{(\d+)\}", text)
    assert numbers == [str(n + 1) for n in range(len(numbers))]
    assert set(re.findall(r"[Ee]q\.\s(\d+)", text)) <= set(numbers)


@each_chapter
def test_no_two_exercises_tables_or_figures_share_an_anchor(one):
    cells = read_cells(one.notebook)
    names = re.findall(r"<!-- exercise (\S+)", "\n".join(cell["source"] for cell in cells))
    outputs = [output.get("metadata", {}) for cell in code(cells) for output in cell["outputs"]]
    names += [about["name"] for o in outputs if "name" in (about := o.get("paperlib", {}))]
    assert len(names) > 4 and [name for name in names if names.count(name) > 1] == []


LOADED_BY_A_PAPER = """
import json, sys
cells = json.load(open(sys.argv[1], encoding="utf-8"))["cells"]
variables = {}
for cell in cells:
    source = "".join(cell["source"])
    if "## Exercises" in source:
        break
    if cell["cell_type"] == "code":
        exec(source, variables)
print(*{name.split(".")[1] for name in sys.modules if name.startswith("paperlib.")})
"""


@pytest.mark.parametrize("name", PAPERS)
def test_a_paper_is_reproduced_with_the_helper_alone(name, tmp_path):
    run = python("-c", LOADED_BY_A_PAPER, chapter(name).notebook, cwd=tmp_path, PYTHONUTF8="1")
    assert run.returncode == 0, run.stderr
    loaded = set(run.stdout.splitlines()[-1].split())
    assert loaded == {"models", "paper", "errors", "locations", "version"}


def test_data_holds_no_code():
    kinds = {path.suffix for path in (REPO / "data").rglob("*.*")}
    assert kinds <= {".csv", ".gz", ".md", ".toml", ".txt"}


def edited(cells, old, new):
    assert sum(cell["source"].count(old) for cell in code(cells)) == 1
    return [cell | {"source": cell["source"].replace(old, new)} for cell in cells]


def test_other_rates_in_the_papers_part_stop_it_before_it_agrees():
    cells = parts.paper_part(read_cells(chapter("varanasi").notebook))
    line = "women = NetMaternity(age, net)"
    with pytest.raises(paperlib.LedgerError, match="staged-four-nrr"):
        run_cells(edited(cells, line, f"{line}\nwomen.births = 0.7 * women.births"), {})


def test_a_wrapped_sentence_makes_no_list():
    (cell,) = run_cells(
        [{"cell_type": "code", "source": 'paper.say("""reach in\n{n}. In 94""", n=1)'}],
        {"paper": paperlib.Paper("world")},
    )
    assert shown([cell]) == "reach in 1. In 94"
