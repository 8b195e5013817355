"""The options of every command that reads corpora."""

from argparse import ArgumentParser, ArgumentTypeError, BooleanOptionalAction, Namespace
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from functools import partial
from pathlib import Path
from typing import Any

from vlmc_app.cli.output import warn
from vlmc_app.cli.progress import step
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.disk import read_bytes
from vlmc_core.encoding.alignment import style_defaults
from vlmc_core.encoding.options import ENCODERS, Option, option_from_text, options_of
from vlmc_core.errors import InputError
from vlmc_core.notices import Notice, distinct, serious_notices, with_notices
from vlmc_core.reading.file import GAPS, LAYOUTS, MISSING, SEPARATORS, SPLITS, decode, encoding_notices, missing_cells
from vlmc_core.reading.formats import FORMATS
from vlmc_core.reading.grouping import split_corpus
from vlmc_core.reading.paths import as_paths, corpus_names
from vlmc_core.reading.read import ENCODER_CHOSEN, list_files, read_alike
from vlmc_core.reading.streaming import NotStreamable, Stream, spool, stream, total_bytes
from vlmc_core.wording import plural

_PREFIX = "corpus_"  # keeps these apart from a command's own arguments
_FOR_WORKERS_FROM = 50 * 2**20


def add_corpus_options(parser: ArgumentParser) -> None:
    def adder(title: str) -> Callable[..., object]:
        group = parser.add_argument_group(title)

        def add(key: str, *other_flags: str, **about: Any) -> object:
            if "action" not in about or about["action"] == "append":
                about.setdefault("metavar", None if "choices" in about else "NAME")
            return group.add_argument("--" + key.replace("_", "-"), *other_flags, dest=_PREFIX + key, **about)

        return add

    add = adder("reading (what is not given is detected)")
    add("format", choices=FORMATS, metavar="NAME", help=", ".join(FORMATS))
    add("encoding", help="the character encoding, such as utf-8")
    add("separator", choices=SEPARATORS, help="what stands between two symbols")
    add("split", choices=SPLITS, metavar="UNIT", help=f"what makes a document: {', '.join(SPLITS)}")
    add("tier", "--column", help="the tier or column to read; FIRST:LAST for a run of columns")
    add("layout", choices=LAYOUTS, help=f"what a table holds: {', or '.join(LAYOUTS.values())}")
    add("sheet", help=f"the sheet of a workbook ({_formats_with('sheet')})")
    add("header", action=BooleanOptionalAction, help="whether a table's first row names its columns")
    add("document_column", help="the column that says which document a row belongs to")
    add(
        "missing",
        type=missing_cells,
        metavar="LIST",
        help=f"the cells that count as empty (default: {','.join(MISSING)})",
    )
    add("gaps", choices=GAPS, help="whether an empty cell or interval breaks the sequence (default: break)")

    add = adder("choosing documents")
    add("metadata", metavar="FILE", help="a table of fields, such as author and year, with a row for each file")
    add("chunk", metavar="N", help="cut documents into pieces of N words; or 'N symbols', or chapters")
    add("where", action="append", type=_condition, metavar="FIELD=VALUE", help="keep these documents; may be repeated")
    add("split_by", metavar="FIELD", help="make a group for each value of a field, such as author, folder or name")
    add("pattern", metavar="REGEX", help="with --split-by, use only this part of the value")

    add = adder("encoding (a LIST or a TABLE is written out with commas, or is a file)")
    add("as", choices=ENCODERS, metavar="ENCODER", help=", ".join(ENCODERS))
    for key, option in {each.key: each for name in ENCODERS for each in options_of(name) if each.key != "tier"}.items():
        users = [name for name, encoder in ENCODERS.items() if any(each.key == key for each in encoder.options)]
        explained = (f"{', '.join(users)}: " if users else "") + option.help.replace("%", "%%")
        add(key, help=explained, **_kind_of_flag(option))


def _formats_with(option: str) -> str:
    return ", ".join(name for name, format in FORMATS.items() if option in format.options)


def _kind_of_flag(option: Option) -> dict[str, Any]:
    if option.type == "flag":
        return {"action": BooleanOptionalAction}
    if option.type == "integer":
        return {"type": int, "metavar": "N"}
    if option.type in ("words", "numbers", "table"):
        return {"type": partial(_list_or_table, option), "metavar": "TABLE" if option.type == "table" else "LIST"}
    return {}


def _list_or_table(option: Option, given: str) -> Any:
    try:
        if len(given) < 250 and Path(given).is_file():
            text, encoding = decode(read_bytes(given), place=given)
            warn(encoding_notices({given: encoding}))
            return option_from_text(option, text, place=given)
        if given.endswith((".txt", ".csv", ".tsv")):
            raise InputError(f"{given}: there is no such file. Check the name.")
        return option_from_text(option, given.replace(",", "\n"), place=repr(given))
    except InputError as error:
        raise ArgumentTypeError(str(error).rstrip(".")) from None


def _condition(given: str) -> tuple[str, str]:
    field, equals, value = given.partition("=")
    if not equals:
        raise ArgumentTypeError(f"{given!r} has no =. Write it as in author=Austen")
    return field.strip(), value.strip()


def reading_options(arguments: Namespace) -> dict[str, Any]:
    """The keyword arguments for `read`. Its notices are left in the corpus, for the command to print."""
    given = {key.removeprefix(_PREFIX): value for key, value in vars(arguments).items() if key.startswith(_PREFIX)}
    options = {key: value for key, value in given.items() if value is not None and key not in ("split_by", "pattern")}
    if "where" in options:
        conditions = options["where"]
        options["where"] = {field: [value for own, value in conditions if own == field] for field, _ in conditions}
    return {"encoder": options.pop("as", None), "quiet": True, **options}


def add_stream_option(parser: ArgumentParser, from_bytes: int | None = None) -> None:
    """Without `from_bytes`, files are streamed only for workers, as a large corpus is kept on disk in any case."""
    usual = "with --workers or --scheduler, " * (from_bytes is None)
    size = _FOR_WORKERS_FROM if from_bytes is None else from_bytes
    parser.add_argument(
        "--stream",
        action=BooleanOptionalAction,
        help=f"read and encode a few files at a time (default: {usual}from {size // 2**20:,} MB of files)",
    )
    parser.set_defaults(stream_from=size)


def open_streams(each: Sequence[Sequence[str]], arguments: Namespace, *, whole_for: str = "") -> list[Stream] | None:
    """A stream for each list of paths, or None to read them whole. `whole_for` is an option that needs them whole."""
    if arguments.stream and whole_for:
        raise InputError(f"{whole_for} needs all the documents at once. Leave it out, or leave out --stream.")
    if arguments.stream is False or whole_for:
        return None
    if arguments.stream is None and sum(total_bytes(list_files(paths)) for paths in each) < arguments.stream_from:
        return None
    named = zip(each, corpus_names([as_paths(paths) for paths in each]), strict=True)
    try:
        return [stream(paths, name=name, **reading_options(arguments)) for paths, name in named]
    except NotStreamable:
        if arguments.stream:
            raise
        return None


def _read(each: Sequence[Sequence[str]], arguments: Namespace, executor: Executor | None) -> list[Corpus]:
    if (executor is not None or getattr(arguments, "stream", False)) and (streams := open_streams(each, arguments)):
        return reported(spool(streams, executor=executor, progress=step("Reading")))
    return reported(read_alike(each, progress=step("Reading"), **reading_options(arguments)))


def refuse_split(arguments: Namespace) -> None:
    if arguments.corpus_split_by or arguments.corpus_pattern:
        raise InputError("This command reads one corpus, so it cannot split. Choose documents with --where.")


def read_corpus(paths: Sequence[str], arguments: Namespace, executor: Executor | None = None) -> Corpus:
    """All the paths as one corpus."""
    refuse_split(arguments)
    return _read([paths], arguments, executor)[0]


def read_corpora(paths: Sequence[str], arguments: Namespace, executor: Executor | None = None) -> list[Corpus]:
    """A corpus for each path, or with --split-by for each value. All have one encoder and one vocabulary."""
    field, pattern = arguments.corpus_split_by, arguments.corpus_pattern
    if pattern and not field:
        raise InputError("--pattern picks out a part of a field. Name the field too, as in --split-by name.")
    if not field:
        return _read([[path] for path in paths], arguments, executor)
    whole = _read([paths], arguments, executor)[0]
    parts = split_corpus(whole, field, pattern)
    if left_out := len(whole.documents) - sum(len(part.documents) for part in parts):
        text = f"Left out {plural(left_out, 'document')} with no such value of {field!r}."
        warn([Notice("documents_without_value", text)])
    return parts


def reported(corpora: list[Corpus]) -> list[Corpus]:
    """The corpora with only their serious notices. The others, once printed, speak of flags and belong on no page."""
    warn(distinct(notice for corpus in corpora for notice in corpus.notices))
    return [with_notices(corpus, serious_notices([corpus])) for corpus in corpora]


def read_with_many_words(arguments: Namespace, executor: Executor | None = None) -> list[Corpus]:
    """For stylometry, which does best with a long list of words."""
    sample = _first_file(arguments) if arguments.corpus_as is None else None
    added = style_defaults({**reading_options(arguments), "as": arguments.corpus_as}, sample)
    if "as" in added:
        text = "The texts were encoded as words, since no encoder was given. Choose another with --as."
        warn([Notice(ENCODER_CHOSEN, text, "info")])
    vars(arguments).update({_PREFIX + key: value for key, value in added.items()})
    return read_corpora(arguments.paths, arguments, executor)


def _first_file(arguments: Namespace) -> Corpus | None:
    options = {key: value for key, value in reading_options(arguments).items() if key not in ("where", "metadata")}
    tables = arguments.corpus_metadata
    try:
        first = [file for file in list_files(arguments.paths[0]) if not (tables and file.samefile(tables))][:1]
        return read_alike([first], **options)[0]
    except (InputError, OSError):  # the real reading says what is wrong
        return None
