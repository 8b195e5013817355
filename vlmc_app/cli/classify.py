"""`vlmc classify`."""

import json
import os
from argparse import ArgumentParser, Namespace
from concurrent.futures import Executor
from pathlib import Path

from vlmc_app.cli.corpus_options import add_corpus_options, add_stream_option, read_with_many_words, reading_options
from vlmc_app.cli.executors import add_executor_options, executor_of
from vlmc_app.cli.options import add_html_report, write_report
from vlmc_app.cli.output import add_output_options, text_table, warn
from vlmc_app.cli.progress import step
from vlmc_core.attribution.figures import MAX_CONFUSED
from vlmc_core.attribution.result import Classification, classify
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import STARTS
from vlmc_core.design.design import fields_of
from vlmc_core.design.groups import groups_by
from vlmc_core.disk import write_bytes
from vlmc_core.encoding.options import encoder_of
from vlmc_core.encoding.settings import encoder_for
from vlmc_core.errors import InputError
from vlmc_core.escape import printable
from vlmc_core.reading.read import read_alike
from vlmc_core.tables import to_csv

_FOR_ANY_FILE = ("chunk", "encoding", "quiet")


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("paths", nargs="+", metavar="PATH", help="a file or a folder for each candidate")
    add(
        "--unknown",
        action="extend",
        nargs="+",
        metavar="PATH",
        help="the texts to attribute, or their value of --split-by's field; without any, only cross-validate",
    )
    add(
        "--reference",
        action="extend",
        nargs="+",
        metavar="PATH",
        help="texts by comparable authors who are not candidates, or their values of --split-by's field",
    )
    add("--truth", metavar="FIELD", help="score the unknown texts as a test set, whose authors this field gives")
    add("--unit", metavar="FIELD", help="hold out whole values of this field, such as novel (default: the source)")
    add("--depth", type=int, metavar="D", help="the longest context (default: from the size of the alphabet)")
    add("--start", choices=STARTS, default="drop", help="pad makes a document's start a context (default: drop)")
    add(
        "--folds",
        type=_number_or_field,
        default=5,
        metavar="N",
        help="their number, or a field that gives them (default: 5)",
    )
    add("--folds-csv", metavar="FILE", help="also write each known document's fold")
    add("--seed", type=int, default=0, help="of the folds (default: 0)")
    add("--why", metavar="NAME", help="also say what speaks for and against this document's best candidate")
    add("--rolling", metavar="NAME", help="also attribute along this document; --figure then draws that")
    add("--window", type=int, metavar="N", help="the symbols in a rolling window")
    add_output_options(parser)
    add_html_report(parser)
    add_stream_option(parser)
    add_executor_options(parser)
    add_corpus_options(parser)


def _number_or_field(text: str) -> int | str:
    return int(text) if text.removeprefix("-").isdecimal() else text


def run(arguments: Namespace) -> None:
    if arguments.window is not None and arguments.rolling is None:
        raise InputError("--window is the length of a rolling window. Add --rolling NAME, or leave it out.")
    if arguments.truth is not None and not arguments.unknown:
        raise InputError("--truth scores test texts. Give those with --unknown PATH, or leave it out.")
    with executor_of(arguments) as executor:
        result = _classified(arguments, executor)
    _show(result, arguments)


def _classified(arguments: Namespace, executor: Executor | None) -> Classification:
    corpora = read_with_many_words(arguments, executor)
    (asked, paths), (others, other_paths) = (
        _values_and_paths(corpora, own, arguments) for own in (arguments.unknown, arguments.reference)
    )
    candidates = [corpus for corpus in corpora if corpus not in asked and corpus not in others]
    if len(candidates) < (1 if arguments.reference else 2):
        raise InputError(
            "Attribution needs at least two candidates, or one and --reference. "
            "Give a path for each, or add --split-by FIELD."
        )
    asked += [_read_like(candidates, paths, arguments)] if paths else []
    unknown = Corpus.merge(asked, name=asked[0].name) if asked else None
    divided = True
    for corpus in (_read_like(candidates, [path], arguments) for path in other_paths):
        divided = arguments.corpus_split_by in fields_of(corpus.documents)
        others += groups_by([corpus], arguments.corpus_split_by)[0] if divided else [corpus]
    reference = others[0] if len(others) == 1 and not divided else others or None  # that may hold many authors
    options = {name: getattr(arguments, name) for name in ("unit", "depth", "start", "folds", "seed")}
    progress = step("Cross-validating")
    return classify(candidates, unknown, reference=reference, executor=executor, progress=progress, **options)


def _values_and_paths(
    corpora: list[Corpus], words: list[str] | None, arguments: Namespace
) -> tuple[list[Corpus], list[str]]:
    """The corpora that some words name as values of --split-by's field, and the other words."""
    words = words or []
    named = [c for c in corpora if arguments.corpus_split_by and c.name in words and not os.path.lexists(c.name)]
    return named, [word for word in words if word not in [corpus.name for corpus in named]]


def _read_like(candidates: list[Corpus], paths: list[str], arguments: Namespace) -> Corpus:
    """With the candidates' encoder. Files of another kind than theirs have their own layout detected."""
    options = {key: value for key, value in reading_options(arguments).items() if key not in ("where", "metadata")}
    alphabet = sorted({symbol for corpus in candidates for symbol in corpus.alphabet})
    alike = {Path(path).suffix for path in paths} <= {Path(path).suffix for path in arguments.paths}
    if not encoder_of(candidates[0].encoder).ready_made:
        options = options if alike else {key: options[key] for key in _FOR_ANY_FILE if key in options}
        options["encoder"] = encoder_for(candidates[0].encoder, alphabet)
    unknown = read_alike([paths], **options)[0]
    warn(unknown.notices)
    return unknown


def _show(result: Classification, arguments: Namespace) -> None:
    support = None if arguments.why is None else result.support(arguments.why)
    test = None if arguments.truth is None else result.evaluate(arguments.truth)
    rolling = None if arguments.rolling is None else result.rolling(arguments.rolling, arguments.window)
    write_report(arguments, lambda: result.to_report(arguments.why or arguments.rolling or 0, arguments.window))
    if arguments.figure:
        (rolling or result).save_figure(arguments.figure)
    if arguments.folds_csv:
        write_bytes(arguments.folds_csv, to_csv(result.folds_table()))
    if arguments.json:
        why = None if arguments.why is None else result.why(arguments.why)
        extras = {"why": why, "support": support, "rolling": rolling, "test": test}
        more = {key: part.to_dict() for key, part in extras.items() if part is not None}
        print(json.dumps(result.tallied() | more, ensure_ascii=False, allow_nan=False))
        return warn(result.notices)
    parts = [printable(result.summary()), "" if test is None else test.summary()]
    parts += [] if result.new is None else [text_table(result.new.table().to_dict("list"))]
    parts += [
        result.verdicts.calibration().details(),
        result.naming(),
        text_table(result.methods_table().to_dict("list")),
    ]
    if len(result.corpora) <= MAX_CONFUSED:
        columns = zip(result.corpora, result.confusion.T.tolist(), strict=True)
        parts.append(text_table({"comes from": result.corpora} | {f"to {name}": column for name, column in columns}))
    elif result.accuracy < 1:
        parts.append(text_table(result.confusions_table().to_dict("list")))
    if support is not None:
        sides = (("For", support.findings()), ("Against", support.findings(against=True)))
        lines = [f"{side} {support.name}: {finding}" for side, findings in sides for finding in findings]
        parts.append("\n".join(map(printable, [support.summary(), *lines])))
    if rolling is not None:
        rows = [(each.first + 1, each.end, rolling.label(each)) for each in rolling.stretches]
        table = dict(zip(("from", "to", "verdict"), zip(*rows, strict=True), strict=True))
        parts += [printable(rolling.summary()), text_table(table)]
    print(*filter(None, parts), sep="\n\n")
    return warn(result.notices)
