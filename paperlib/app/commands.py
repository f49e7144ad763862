"""What each command does. Each takes its parsed arguments, and returns its exit status."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import fields
from typing import Any

import pandas as pd

from paperlib.app import inspection, reruns, results
from paperlib.app.earlier import earlier_run
from paperlib.app.ledgers import as_table, ledgers
from paperlib.app.results import tell
from paperlib.app.summary import summary as key_figures
from paperlib.errors import InputError
from paperlib.inputs.chapters import RunnableChapter
from paperlib.inputs.grid.files import expanded
from paperlib.inputs.options import Options
from paperlib.inputs.parameters import Parameter
from paperlib.inputs.populations import read_with
from paperlib.inputs.reading import Reading
from paperlib.notices import Level, Notice
from paperlib.paper import text
from paperlib.paper.ledger import Ledger

SUCCESS = 0
FAILED = 1
MISTAKE = 2

_MOST_FAULTS = 20


def check(args: Namespace) -> int:
    """Recompute the ledgers, and print their rows."""
    results.check_destination(args.out)
    if args.chapter:
        recomputed = ledgers([RunnableChapter.named(args.chapter)])
    else:
        recomputed = ledgers(RunnableChapter.all())
    if not recomputed:
        raise InputError(f"{args.chapter} reproduces no paper, so it has no ledger.")
    rows = as_table(recomputed)
    results.deliver_table(rows, args.format, args.out)
    _tell_outcome(recomputed, rows)
    return FAILED if any(ledger.faults for ledger in recomputed) else SUCCESS


def _tell_outcome(recomputed: Sequence[Ledger], rows: pd.DataFrame) -> None:
    faults = []
    for ledger in recomputed:
        tell(f"{ledger.chapter.name}: {ledger.tally}")
        faults += [f"FAILS: {ledger.chapter.name}: {fault}" for fault in ledger.faults]
    for fault in faults[:_MOST_FAULTS]:
        tell(fault)
    claims = [claim for ledger in recomputed for claim in ledger.claims.values()]
    sound_claims = [claim for claim in claims if not claim.fault]
    if len(rows):
        tell(f"{rows['ok'].sum()} of {len(rows)} rows hold.")
    if claims:
        tell(f"{len(sound_claims)} of {len(claims)} claims have the status that we give them.")
    if not faults:
        tell("Every number in the verdicts holds.")


def chapters(args: Namespace) -> int:
    """List the chapters and their parameters."""
    for chapter in RunnableChapter.all():
        print(f"{chapter.name}: {chapter.about['title']}")
        for parameter in chapter.parameters.values():
            print(_parameter_line(parameter))
        print()
    return SUCCESS


def _parameter_line(parameter: Parameter) -> str:
    setting = f"{parameter.name} = {parameter.default}"
    if parameter.range:
        return f"  {setting:<30} {parameter.help} ({parameter.range})"
    return f"  {setting:<30} {parameter.help}"


def example(args: Namespace) -> int:
    """Print a chapter's example. It never replaces a file that may hold the user's figures."""
    content = RunnableChapter.named(args.chapter).example.read_text("utf-8")
    results.check_destination(args.out)
    if args.out:
        path = expanded(args.out)
        if path.is_file() and path.read_bytes() != content.encode():
            raise InputError(f"{args.out} exists already. Delete it, or choose another name.")
    results.deliver(content, args.out)
    return SUCCESS


def inspect(args: Namespace) -> int:
    """Describe a file. Its layout and notices are shown even if it is refused."""
    reading = Reading(Options.from_values(_input_options(args)))
    try:
        contents = inspection.contents(args.file, reading)
    finally:
        print("\n".join(inspection.layout(view) for view in reading.views.values()))
        for notice in dict.fromkeys(reading.notices):
            tell(notice)
    print(contents.description, end="")
    return _tell_problems(contents.problems)


def summary(args: Namespace) -> int:
    """Print the key figures of each population in a file."""
    results.check_destination(args.out, inputs=[args.file, args.mortality, args.sex_ratio])
    populations = read_with(Reading(Options.from_values(_input_options(args))), args.file)
    rows = key_figures(
        populations,
        target_rate=args.target_rate,
        start_age=args.start_age,
        target_tfr=args.target_tfr,
        effectiveness=args.effectiveness,
    )
    for notice in populations.notices:
        tell(notice)
    results.deliver_table(rows, args.format, args.out)
    return _tell_problems(populations.problems)


def rerun(args: Namespace) -> int:
    """Write a report, or a batch of them; print the answer and the path of the page to open."""
    from tqdm import tqdm

    chapter, parameters, each = args.chapter, dict(args.parameter), args.each
    inputs = {"data": args.data, **_input_options(args)}
    if args.earlier:
        run = earlier_run(args.earlier, parameters, inputs)
        chapter, parameters, inputs, each = (
            run.chapter,
            run.parameters,
            run.inputs,
            run.each or each,
        )
        for notice in run.notices:
            tell(notice)
    style = "Running [{bar:24}] {percentage:3.0f}%"
    with tqdm(
        total=1, bar_format=style, ascii=True, leave=False, disable=args.verbose or None
    ) as bar:

        def progress(message: str) -> None:
            if args.verbose or Notice.of(message).level > Level.INFERRED:
                with bar.external_write_mode():
                    tell(message)

        outcome = reruns.rerun(
            chapter,
            args.out,
            parameters=parameters,
            each=each,
            progress=progress,
            advance=lambda share_done: bar.update(share_done - bar.n),
            **inputs,
        )
    results.announce(_answer(outcome))
    for caution in outcome.cautions:
        tell(f"Warning: {caution}")
    print(outcome.page)
    return _tell_problems(outcome.problems)


def _answer(outcome: reruns.Rerun) -> list[str]:
    """The page's title and answer, and for a batch the number of its reports."""
    paragraphs = [outcome.title, outcome.answer]
    if outcome.page.name == reruns.INDEX:
        count = {"reports": len(outcome.headline)}
        paragraphs.append(text.filled("Wrote {reports:,d report} and an index.", count))
    return paragraphs


def _input_options(args: Namespace) -> dict[str, Any]:
    return {option.name: getattr(args, option.name) for option in fields(Options)}


def _tell_problems(problems: Sequence[str]) -> int:
    """Name the populations that were left out, and return the exit status."""
    for problem in problems:
        tell(f"Not computed: {problem}")
    return MISTAKE if problems else SUCCESS
