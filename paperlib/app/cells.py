"""Run a notebook's cells in this process, with no kernel, and collect what they show."""

from __future__ import annotations

import ast
import io
import json
from collections.abc import Iterable
from contextlib import redirect_stdout
from itertools import count
from pathlib import Path
from typing import Any, TypeAlias

from paperlib.paper.outputs import Output, collecting_outputs, show

Cell: TypeAlias = dict[str, Any]
Notebook: TypeAlias = dict[str, Any]
HIDING_TAGS = {"remove-input", "hide-input", "remove-cell"}
"""The tags of the cells whose code a reader need not see."""


def read_cells(notebook: Path) -> list[Cell]:
    """Return a notebook's cells, each with its source as one string."""
    cells = json.loads(notebook.read_text("utf-8"))["cells"]
    return [cell | {"source": "".join(cell["source"])} for cell in cells]


def tags(cell: Cell) -> set[str]:
    """Return a cell's tags."""
    return set(cell["metadata"].get("tags", []))


def is_code(cell: Cell) -> bool:
    """Whether a cell is one that runs."""
    return cell["cell_type"] == "code"


def run_cells(cells: Iterable[Cell], namespace: dict[str, Any]) -> list[Cell]:
    """Run the code cells in `namespace`; return all the cells, with fresh outputs."""
    executed, counter = [], count(1)
    for cell in cells:
        if is_code(cell):
            outputs = _outputs(cell["source"], namespace)
            executed.append(cell | {"outputs": outputs, "execution_count": next(counter)})
        else:
            executed.append(cell)
    return executed


def _outputs(source: str, namespace: dict[str, Any]) -> list[Output]:
    """Run one cell; return what it printed, and then what it showed."""
    stdout = io.StringIO()
    with collecting_outputs() as outputs, redirect_stdout(stdout):
        value = _evaluate(source, namespace)
        if value is not None:
            show("text/plain", repr(value))
    if printed := stdout.getvalue():
        return [{"output_type": "stream", "name": "stdout", "text": printed}, *outputs]
    return outputs


def _evaluate(source: str, namespace: dict[str, Any]) -> Any:
    """Run code as Jupyter does: if it ends in an expression, return the value of that."""
    module = ast.parse(source)
    last_statement = module.body[-1] if module.body else None
    if not isinstance(last_statement, ast.Expr):
        exec(compile(module, "<cell>", "exec"), namespace)
        return None
    module.body.pop()
    exec(compile(module, "<cell>", "exec"), namespace)
    return eval(compile(ast.Expression(last_statement.value), "<cell>", "eval"), namespace)
