"""The commands' names and arguments. ``--help`` and the manual are generated from these."""

from __future__ import annotations

import argparse
import re
from collections.abc import Callable
from dataclasses import fields
from typing import Any, NoReturn

from paperlib.app import commands
from paperlib.app.formats import FORMATS
from paperlib.errors import InputError
from paperlib.inputs.options import Options
from paperlib.inputs.terms import flag
from paperlib.version import __version__


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(allow_abbrev=False, **settings)
        self._negative_number_matcher = re.compile(r"-\.?\d")  # -1e-3 is a value, not a flag

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See `{self.prog} --help`.")


class CommandLine:
    """The `parser` of ``paperlib``. Its help lists the commands as they were added."""

    def __init__(self) -> None:
        self.parser = _Parser(
            prog="paperlib", description="Five Indian papers on fertility, recomputed."
        )
        self.parser.add_argument("--version", action="version", version=f"paperlib {__version__}")
        self._commands = self.parser.add_subparsers(
            title="commands", metavar="COMMAND", required=True
        )

    def add_command(
        self, name: str, action: Callable[[argparse.Namespace], int], description: str
    ) -> argparse.ArgumentParser:
        """Add a command, whose `action` returns the exit status; return the command's parser."""
        command = self._commands.add_parser(name, help=description, description=description)
        command.set_defaults(action=action)
        return command


def add_commands(command_line: CommandLine) -> None:
    """Add every command but ``build`` and ``serve``, which belong to `paperlib.site`."""
    _add_check(command_line)
    _add_chapters(command_line)
    _add_example(command_line)
    _add_inspect(command_line)
    _add_summary(command_line)
    _add_rerun(command_line)


def _add_check(command_line: CommandLine) -> None:
    command = command_line.add_command(
        "check",
        commands.check,
        "Recompute the ledger; exit 1 if a row or a claim fails its verdict.",
    )
    command.add_argument("chapter", nargs="?", metavar="CHAPTER", help="one chapter (default all)")
    _add_format(command)
    _add_out_file(command)


def _add_chapters(command_line: CommandLine) -> None:
    command_line.add_command(
        "chapters", commands.chapters, "List the chapters, their parameters and defaults."
    )


def _add_example(command_line: CommandLine) -> None:
    command = command_line.add_command(
        "example", commands.example, "Print an input file to start from."
    )
    _add_chapter(command)
    _add_out_file(command)


def _add_inspect(command_line: CommandLine) -> None:
    command = command_line.add_command(
        "inspect",
        commands.inspect,
        "Show what is understood of a file: its header, columns, units, places and years.",
    )
    _add_file(command)
    _add_input_options(command)


def _add_summary(command_line: CommandLine) -> None:
    command = command_line.add_command(
        "summary", commands.summary, "Print the key figures of each population in a file."
    )
    _add_file(command)
    command.add_argument(
        "--target-rate", metavar="R", help="a yearly growth rate to reach, such as 0 or 0.01"
    )
    command.add_argument(
        "--target-tfr", metavar="T", help="a total fertility rate to reach, such as 2.1"
    )
    command.add_argument(
        "--start-age", metavar="X", help="the age at which users start; for a TFR, default any age"
    )
    command.add_argument(
        "--effectiveness", metavar="E", help="of the users of no named method (default 0.9)"
    )
    _add_format(command)
    _add_out_file(command)
    _add_input_options(command)


def _add_rerun(command_line: CommandLine) -> None:
    command = command_line.add_command(
        "rerun", commands.rerun, "Run a chapter on other data or parameters, and write a report."
    )
    what = command.add_mutually_exclusive_group(required=True)
    what.add_argument(
        "chapter", nargs="?", metavar="CHAPTER", help="a name from `paperlib chapters`"
    )
    what.add_argument(
        "--from",
        dest="earlier",
        metavar="OLD",
        help="in place of a chapter: an earlier output folder, or its report.ipynb, to make again",
    )
    command.add_argument(
        "--out", required=True, metavar="DIR", help="a new or empty folder, or an earlier rerun's"
    )
    command.add_argument("--data", metavar="FILE", help="the data (default the book's own)")
    command.add_argument(
        "-p",
        dest="parameter",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="set a parameter; repeatable",
    )
    command.add_argument(
        "--each", action="store_true", help="a report for every selected population, and an index"
    )
    command.add_argument(
        "--verbose", action="store_true", help="print every notice and step, not only warnings"
    )
    _add_input_options(command)


def _add_chapter(command: argparse.ArgumentParser) -> None:
    command.add_argument("chapter", metavar="CHAPTER", help="a name from `paperlib chapters`")


def _add_file(command: argparse.ArgumentParser) -> None:
    command.add_argument("file", metavar="FILE", help="the data")


def _add_format(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--format", choices=FORMATS, help="default table, or with --out by its ending"
    )


def _add_out_file(command: argparse.ArgumentParser) -> None:
    command.add_argument("--out", metavar="FILE", help="write a file that Excel opens")


def _add_input_options(command: argparse.ArgumentParser) -> None:
    group = command.add_argument_group("input options")
    for option in fields(Options):
        group.add_argument(
            flag(option.name),
            metavar=option.metadata["hint"],
            help=option.metadata["help"],
            action="append" if option.metadata["many"] else "store",
        )
