"""Reword a message for the website's Run page, which has fields where the command has options.

Only the command line's own syntax is looked for, so a new message needs no rule here. An option
becomes its field's label, a command becomes the part of the page that does its work, and a clause
that offers an option which the page lacks is dropped.
"""

from __future__ import annotations

import re
import shlex
from collections.abc import Iterable
from dataclasses import fields

from paperlib.inputs.options import Options, flag
from paperlib.paper.chapter import Chapter

LABELS = {option.name: option.name.replace("_", " ").capitalize() for option in fields(Options)}
"""What the page calls each input option."""
LABELS |= {
    "mortality": "Survival",
    "location": "Place",
    "survival": "Survival measure",
    "mortality_cells": "Life-table cells",
    "mortality_sheet": "Life-table sheet",
    "mortality_column": "Life-table column",
}
_COMMANDS = {"example": "the example under “Your data”", "inspect": "the grid under “Your data”"}

_NAME_BY_FLAG = {flag(name): name for name in LABELS}
_CHOICES = "|".join(
    choice
    for option in fields(Options)
    if option.metadata["hint"].startswith("{")
    for choice in option.metadata["hint"][1:-1].split(",")
)
_FLAG = rf"(?:{'|'.join(_NAME_BY_FLAG)})(?![\w-])"
_WORD = r"[\w=.:#-]*[\w=]"
# A plain word after an option is the sentence going on, unless the list of options goes on too.
_VALUE = (
    rf"""(?:"[^"\n]*"|(?:'[^'\n]*'|"'")+|(?:{_CHOICES})(?![\w=-])"""
    rf"|(?!--|[a-z]+(?![\w=-]|[.:]\w)){_WORD}|(?!or |and )[a-z]+(?= --| \(this | in place of ))"
)
_SETTING = re.compile(rf"({_FLAG})(?: ({_VALUE}))?")
_SYNTAX = re.compile(
    r"(?P<lacking>,? or [a-z ]+ with --each\b)"
    r"|(?:\b(?P<verb>[Aa]dd|[Gg]ive|[Uu]se|[Ll]eave out) )?(?<![\w-])"
    rf"`?(?P<options>{_FLAG}(?: {_VALUE}(?: {_FLAG} {_VALUE})*)?)`?"
    r"|`-p (?P<set>\w+) (?P<to>[^`]+)`"
    r"|(?<![\w-])-p (?P<parameter>\w+)"
    r"|`paperlib (?P<command>[a-z]+)[^`]*`(?P<prints> prints)?"
    r"|(?<=chapter )`(?P<chapter>[a-z-]+)`"
    r"|`(?P<model>[a-z]+:e0=[\d.]+)`"
)
_MODEL_TABLE = re.compile(r"(west|south|north|east):e0=([\d.]+)")


def in_page_terms(message: str, verbatim: Iterable[str] = ()) -> str:
    """Name the page's fields where a message names the command line's options.

    The `verbatim` texts are a user's own, and stay as they are wherever the message quotes them.
    """
    masks = {}
    for number, own in enumerate(sorted(mistakable(verbatim), key=len, reverse=True)):
        if own in message:
            masks[mask := f"X{number}VERBATIMX"] = own
            message = message.replace(own, mask)
    message = _SYNTAX.sub(_reworded, message)
    for mask, own in masks.items():
        message = message.replace(mask, own)
    return message


def mistakable(texts: Iterable[str]) -> list[str]:
    """Those of a user's texts that look like the command line's syntax."""
    return [text for text in dict.fromkeys(texts) if _SYNTAX.search(text)]


def settings(options: Iterable[tuple[str, str]], form: str = "{label} to {value}") -> str:
    """Put options' names and values in the page's words, with each field named once."""
    values: dict[str, list[str]] = {}
    for name, value in options:
        values.setdefault(name, []).append(_value_in_words(name, value))
    return " and ".join(
        form.format(label=f"“{LABELS[name]}”", value=", ".join(its_values))
        for name, its_values in values.items()
    )


def _reworded(match: re.Match[str]) -> str:
    if match["options"]:
        return _options_reworded(match["verb"] or "", match["options"])
    if match["set"]:
        return f"setting `{match['set']}` to {match['to']}"
    if match["parameter"]:
        return f"the parameter {match['parameter']}"
    if match["command"]:
        part = _COMMANDS.get(match["command"], "this page")
        if match["prints"]:
            part += " is"
        starts_a_sentence = match.string[: match.start()].endswith(". ")
        return part[0].upper() + part[1:] if starts_a_sentence else part
    if match["chapter"]:
        titles = {chapter.name: f"“{chapter.about['title']}”" for chapter in Chapter.all()}
        return titles.get(match["chapter"], match[0])
    if match["model"]:
        return _value_in_words("mortality", match["model"])
    return ""


def _options_reworded(verb: str, text: str) -> str:
    options = [(_NAME_BY_FLAG[name], _unquoted(value)) for name, value in _SETTING.findall(text)]
    name, value = options[0]
    if not verb:
        return settings(options, "{value} under {label}") if value else f"“{LABELS[name]}”"
    new_verb = "clear" if verb.lower() == "leave out" else "set"
    if verb[0].isupper():
        new_verb = new_verb.capitalize()
    return f"{new_verb} {settings(options) if value else f'“{LABELS[name]}”'}"


def _unquoted(value: str) -> str:
    if value.startswith('"'):
        return value[1:-1]
    return "".join(shlex.split(value)) if value.startswith("'") else value


def _value_in_words(name: str, value: str) -> str:
    """The page asks for a life table in fields of its own."""
    if name != "mortality":
        return value
    if model := _MODEL_TABLE.fullmatch(value):
        return f"{model[1].capitalize()} with a life expectancy of {model[2]}"
    return "a file" if value == "FILE" else value
