"""`vlmc reproduce`."""

import json
import textwrap
from argparse import ArgumentParser, Namespace

from vlmc_app.cli.corpus_options import add_corpus_options, read_corpora
from vlmc_app.cli.executors import add_executor_options, executor_of
from vlmc_app.cli.options import add_html_report, write_report
from vlmc_app.cli.output import add_output_options, text_table
from vlmc_app.cli.progress import step
from vlmc_core.errors import InputError
from vlmc_core.papers import STUDIES, find_study, reproduce
from vlmc_core.study.study import Reproduction

_WIDTH = 100


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help=f"one of {', '.join(STUDIES)}; without it, list them")
    parser.add_argument("paths", nargs="*", metavar="PATH", help="the corpora, for a study of real data")
    size = parser.add_mutually_exclusive_group()
    size.add_argument("--replications", type=int, metavar="N", help="how many runs (default: the paper's number)")
    size.add_argument("--quick", action="store_true", help="few enough runs to end in seconds")
    parser.add_argument("--seed", type=int, default=1, help="fixes the random numbers (default: 1)")
    add_output_options(parser)
    add_html_report(parser)
    add_executor_options(parser)
    add_corpus_options(parser)


def run(arguments: Namespace) -> None:
    if arguments.name is None:
        if arguments.report is not None:
            raise InputError("--report needs a study. Name one, or leave --report out to list them.")
        return _list_studies(arguments.json)
    find_study(arguments.name)  # a wrong name is refused before any file is read or cluster called
    corpora = read_corpora(arguments.paths, arguments) if arguments.paths else None
    with executor_of(arguments) as executor:
        result = reproduce(
            arguments.name,
            replications=arguments.replications,
            quick=arguments.quick,
            seed=arguments.seed,
            corpora=corpora,
            executor=executor,
            progress=step(arguments.name),
        )
    write_report(arguments, result.to_report)
    if arguments.figure:
        result.save_figure(arguments.figure)
    print(result.to_json() if arguments.json else _as_text(result))


def _list_studies(as_json: bool) -> None:
    studies = {name: find_study(name) for name in STUDIES}
    listed = [
        {
            "name": name,
            "replications": study.replications,
            "quick": study.quick_replications,
            "question": study.question,
        }
        for name, study in studies.items()
    ]
    columns = {column: [entry[column] for entry in listed] for column in listed[0]}
    print(json.dumps({"studies": listed}, ensure_ascii=False) if as_json else text_table(columns))


def _as_text(result: Reproduction) -> str:
    def wrapped(*sentences: str) -> str:
        return textwrap.fill(" ".join(sentences), _WIDTH)

    study = result.study
    notes = "\n".join(textwrap.fill(note, _WIDTH, initial_indent="- ", subsequent_indent="  ") for note in result.notes)
    opening = [wrapped(result.summary()), wrapped(study.citation, study.design)]
    closing = wrapped(result.conditions(), result.tally())
    return "\n\n".join(filter(None, [*opening, text_table(result.readable()), closing, notes]))
