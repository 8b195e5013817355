"""`vlmc fill`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from vlmc_app.cli.corpus_options import add_corpus_options, read_corpus
from vlmc_app.cli.options import add_html_report, add_model_options, load_model, show_and_report
from vlmc_app.cli.output import add_output_options, warn
from vlmc_app.cli.progress import step
from vlmc_core.disk import read_bytes, write_bytes
from vlmc_core.encoding.settings import encoder_for
from vlmc_core.errors import InputError
from vlmc_core.reading.file import decode, encoding_notices
from vlmc_core.tables import TABLE_FORMATS
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.protocol import one_model

_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")


def add_arguments(parser: ArgumentParser) -> None:
    add_model_options(parser)
    about = "a table with empty or NA cells, or a sequence on each line with * for a missing symbol"
    parser.add_argument("path", metavar="FILE", help=about)
    parser.add_argument(
        "--table", metavar="FILE", help="read the file as a table, and write it with its cells filled, as .csv or .xlsx"
    )
    add_output_options(parser)
    add_html_report(parser)
    add_corpus_options(parser)


def run(arguments: Namespace) -> None:
    if not isinstance(model := one_model(load_model(arguments)), TreeModel):
        raise InputError(f"{arguments.model}: this kind of model cannot fill gaps. Fit a single tree with `vlmc fit`.")
    path = Path(arguments.path)
    if arguments.table is None and path.suffix.lower() not in _WORKBOOKS:
        text, encoding = decode(read_bytes(path), place=arguments.path)
        warn(encoding_notices({arguments.path: encoding}))
        return show_and_report(model.fill_gaps(text), arguments)
    ending = Path(arguments.table or "any.csv").suffix.lower().lstrip(".")
    if ending not in TABLE_FORMATS:
        raise InputError(f"{arguments.table}: a table cannot be saved under that ending. Use .csv or .xlsx.")
    if arguments.corpus_as is None:
        arguments.corpus_as = encoder_for(model.encoder, model.alphabet) or None
    corpus = read_corpus([arguments.path], arguments)
    filled = model.fill_gaps(corpus, progress=step("Filling"))
    if arguments.table:
        write_bytes(arguments.table, TABLE_FORMATS[ending](filled.to_table()))
    show_and_report(filled, arguments)
