"""Rewrite each notebooks/NAME.ipynb from NAME.md and run it. Name some to refresh only those."""

import sys
import tempfile
from pathlib import Path

import jupytext
import nbformat

from paperlib.app import kernels
from paperlib.locations import NOTEBOOKS


def with_prints_joined(outputs: list[nbformat.NotebookNode]) -> list[nbformat.NotebookNode]:
    """Join printed text that the kernel sent in pieces. Where it breaks depends on timing."""
    joined: list[nbformat.NotebookNode] = []
    for output in outputs:
        if output.output_type == "stream" and joined and joined[-1].get("name") == output.name:
            joined[-1].text += output.text
        else:
            joined.append(output)
    return joined


def refresh(text: Path) -> None:
    """Run one notebook, and store it without timings or anything else that varies."""
    notebook, paired = jupytext.read(text), text.with_suffix(".ipynb")
    notebook.metadata.jupytext.pop("text_representation")  # as `jupytext --sync` has it
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
    nbformat.write(notebook, paired)  # the run reads its parameters' defaults from this file
    with tempfile.TemporaryDirectory() as scratch:
        executed = kernels.execute(nbformat.read(paired, 4), Path(scratch))
    for cell, ran in zip(notebook.cells, executed.cells, strict=True):
        if cell.cell_type == "code":
            cell.outputs = with_prints_joined(ran.outputs)
            cell.execution_count = ran.execution_count
    nbformat.write(notebook, paired)


if __name__ == "__main__":
    for name in sys.argv[1:] or sorted(path.stem for path in NOTEBOOKS.glob("*.md")):
        print(name, flush=True)
        refresh(NOTEBOOKS / f"{name}.md")
