"""`vlmc compare`."""

from argparse import ArgumentParser, Namespace

from vlmc_app.cli.corpus_options import add_corpus_options, read_corpora
from vlmc_app.cli.fit_options import add_fit_options
from vlmc_app.cli.output import add_output_options, show
from vlmc_core.errors import InputError
from vlmc_core.estimators.joint import fit_joint


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", metavar="PATH", help="a file or a folder for each corpus")
    add_fit_options(parser)
    add_output_options(parser)
    add_corpus_options(parser)


def run(arguments: Namespace) -> None:
    corpora = read_corpora(arguments.paths, arguments)
    if len(corpora) < 2:
        raise InputError("A comparison needs at least two corpora. Give a path for each.")
    model = fit_joint(corpora, arguments.depth, arguments.penalty, start=arguments.start)
    show(model, arguments, [f"Depth {model.depth}, penalty {model.penalty:g}, score {model.score:.3f}."])
