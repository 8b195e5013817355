"""`vlmc fill`."""

from argparse import ArgumentParser, Namespace

from vlmc_app.cli.options import add_html_report, add_model_options, load_model, show_and_report
from vlmc_app.cli.output import add_output_options, warn
from vlmc_core.disk import read_bytes
from vlmc_core.errors import InputError
from vlmc_core.reading.file import decode, encoding_notices
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.protocol import one_model


def add_arguments(parser: ArgumentParser) -> None:
    add_model_options(parser)
    about = "a sequence on each line, with * or ? for a missing symbol; in a CSV file, also NA or an empty cell"
    parser.add_argument("path", metavar="FILE", help=about)
    add_output_options(parser)
    add_html_report(parser)


def run(arguments: Namespace) -> None:
    if not isinstance(model := one_model(load_model(arguments)), TreeModel):
        raise InputError(f"{arguments.model}: this kind of model cannot fill gaps. Fit a single tree with `vlmc fit`.")
    text, encoding = decode(read_bytes(arguments.path), place=arguments.path)
    warn(encoding_notices({arguments.path: encoding}))
    show_and_report(model.fill_gaps(text), arguments)
