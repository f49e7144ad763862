"""The manual's tables of commands, options, parameters and limits, as MyST."""

from __future__ import annotations

import argparse
from dataclasses import fields

from paperlib.inputs.chapters import INPUT_PARAMETERS, MOST_REPORTS, chapters
from paperlib.inputs.grid import files
from paperlib.inputs.options import Options
from paperlib.models.contraception import USUAL
from paperlib.paper.text import markdown_table
from paperlib.site import command


def commands() -> str:
    """Each command and its own arguments."""
    blocks = []
    for name, parser in _command_parsers().items():
        blocks += [f"## paperlib {name}", str(parser.description)]
        rows = [
            [f"`{_usage(argument)}`", str(argument.help)] for argument in _own_arguments(parser)
        ]
        if rows:
            blocks.append(markdown_table(["Argument", "Meaning"], rows))
    return "\n\n".join(blocks)


def _command_parsers() -> dict[str, argparse.ArgumentParser]:
    actions = command.parser()._actions
    (subparsers,) = (action for action in actions if isinstance(action, argparse._SubParsersAction))
    return subparsers.choices


def _own_arguments(parser: argparse.ArgumentParser) -> list[argparse.Action]:
    shared = {"help", *(option.name for option in fields(Options))}
    return [argument for argument in parser._actions if argument.dest not in shared]


def _usage(argument: argparse.Action) -> str:
    """An argument as it is typed, such as ``--out DIR``."""
    words = list(argument.option_strings)
    if isinstance(argument.metavar, tuple):
        words += argument.metavar
    elif argument.metavar:
        words.append(argument.metavar)
    elif argument.choices:
        words.append("{" + ",".join(argument.choices) + "}")
    return " ".join(words)


def input_options() -> str:
    """The options that `summary` and `rerun` share."""
    rows = []
    for option in fields(Options):
        flag = option.name.replace("_", "-")
        rows.append([f"`--{flag} {option.metadata['hint']}`", option.metadata["help"]])
    return markdown_table(["Option", "Meaning"], rows)


def parameters() -> str:
    """Each chapter's parameters, defaults and limits."""
    blocks = []
    for chapter in chapters():
        rows = [
            [f"`{parameter.name}`", f"`{parameter.default}`", parameter.help, parameter.range]
            for parameter in chapter.parameters.values()
            if parameter.name not in INPUT_PARAMETERS
        ]
        blocks.append(f"## {chapter.name}")
        blocks.append(markdown_table(["Name", "Default", "Meaning", "Allowed"], rows))
    return "\n\n".join(blocks)


def methods() -> str:
    """Each method's usual effectiveness and attrition."""
    rows = [
        [f"`{name}`", f"{100 * method.effectiveness:g}%", f"{100 * method.attrition:g}%"]
        for name, method in USUAL.items()
    ]
    return markdown_table(["Method", "Births prevented", "Users who give up each year"], rows)


def limits() -> str:
    """The limits on input."""
    rows = [
        ["Size of a file, unpacked", f"{files.MOST_BYTES / 1024**3:g} GiB"],
        ["Characters in a cell", f"{files.LONGEST_CELL:,}"],
        ["Characters in a line of text", f"{files.LONGEST_LINE:,}"],
        ["Columns", f"{files.MOST_COLUMNS:,}"],
        ["Rows in a file, and figures that are read from it", f"{files.MOST_ROWS:,}"],
        ["Cells in a sheet, from A1 to its last value", f"{files.MOST_CELLS:,}"],
        ["Size of a workbook unpacked, if over 32 MiB", f"{files.MOST_SWELLING} times its own"],
        ["Last row on which the header may stand", f"{files.HEAD_ROWS}"],
        ["Reports from one `--each`", f"{MOST_REPORTS:,}"],
    ]
    return markdown_table(["What", "Limit"], rows)
