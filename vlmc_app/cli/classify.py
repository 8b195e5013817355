"""`vlmc classify`."""

import json
import os
from argparse import ArgumentParser, Namespace
from pathlib import Path

from vlmc_app.cli.corpus_options import add_corpus_options, read_with_many_words, reading_options
from vlmc_app.cli.executors import add_executor_options, executor_of
from vlmc_app.cli.options import add_html_report, write_report
from vlmc_app.cli.output import add_output_options, text_table, warn
from vlmc_app.cli.progress import step
from vlmc_core.attribution.result import Classification, classify
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import STARTS
from vlmc_core.encoding.options import encoder_of
from vlmc_core.encoding.settings import encoder_for
from vlmc_core.errors import InputError
from vlmc_core.escape import printable
from vlmc_core.reading.read import read_alike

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
    add("--unit", metavar="FIELD", help="hold out whole values of this field, such as novel (default: the source)")
    add("--depth", type=int, metavar="D", help="the longest context (default: from the size of the alphabet)")
    add("--start", choices=STARTS, default="drop", help="pad makes a document's start a context (default: drop)")
    add("--folds", type=int, default=5, metavar="N", help="(default: 5)")
    add("--seed", type=int, default=0, help="of the folds (default: 0)")
    add("--why", metavar="NAME", help="also say what speaks for each of this document's two nearest candidates")
    add("--rolling", metavar="NAME", help="also attribute along this document; --figure then draws that")
    add("--window", type=int, metavar="N", help="the symbols in a rolling window")
    add_output_options(parser)
    add_html_report(parser)
    add_executor_options(parser)
    add_corpus_options(parser)


def run(arguments: Namespace) -> None:
    if arguments.window is not None and arguments.rolling is None:
        raise InputError("--window is the length of a rolling window. Add --rolling NAME, or leave it out.")
    corpora, asked = read_with_many_words(arguments), arguments.unknown or []
    named = [c for c in corpora if arguments.corpus_split_by and c.name in asked and not os.path.lexists(c.name)]
    candidates = [corpus for corpus in corpora if corpus not in named]
    if len(candidates) < 2:
        raise InputError("Attribution needs at least two candidates. Give a path for each, or add --split-by FIELD.")
    if paths := [path for path in asked if path not in [corpus.name for corpus in named]]:
        named.append(_read_unknown(paths, candidates, arguments))
    unknown = Corpus.merge(named, name=named[0].name) if named else None
    options = {name: getattr(arguments, name) for name in ("unit", "depth", "start", "folds", "seed")}
    with executor_of(arguments) as executor:
        result = classify(candidates, unknown, executor=executor, progress=step("Cross-validating"), **options)
    _show(result, arguments)


def _read_unknown(paths: list[str], candidates: list[Corpus], arguments: Namespace) -> Corpus:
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
    why = None if arguments.why is None else result.why(arguments.why)
    rolling = None if arguments.rolling is None else result.rolling(arguments.rolling, arguments.window)
    write_report(arguments, lambda: result.to_report(arguments.why or arguments.rolling or 0, arguments.window))
    if arguments.figure:
        (rolling or result).save_figure(arguments.figure)
    if arguments.json:
        more = {key: part.to_dict() for key, part in (("why", why), ("rolling", rolling)) if part is not None}
        print(json.dumps(result.tallied() | more, ensure_ascii=False, allow_nan=False))
        return warn(result.notices)
    confusion = {"comes from": result.corpora} | {
        f"to {name}": column for name, column in zip(result.corpora, result.confusion.T.tolist(), strict=True)
    }
    parts = [printable(result.summary())]
    parts += [] if result.new is None else [text_table(result.new.table().to_dict("list"))]
    parts += [text_table(result.methods_table().to_dict("list")), text_table(confusion), result.abstaining()]
    parts += [] if result.new is None else [result.on_strangers()]
    if why is not None:
        lines = [f"For {why.names[side]}: {finding}" for side in (0, 1) for finding in why.findings(side)]
        parts.append("\n".join(map(printable, [why.summary(), *lines])))
    if rolling is not None:
        rows = [(each.first + 1, each.end, rolling.label(each)) for each in rolling.stretches]
        table = dict(zip(("from", "to", "verdict"), zip(*rows, strict=True), strict=True))
        parts += [printable(rolling.summary()), text_table(table)]
    print(*filter(None, parts), sep="\n\n")
    return warn(result.notices)
