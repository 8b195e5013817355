"""`vlmc fit`."""

from argparse import ArgumentParser, Namespace

from vlmc_app.cli.corpus_options import add_corpus_options, read_corpus
from vlmc_app.cli.fit_options import add_fit_options
from vlmc_app.cli.output import add_output_options, show
from vlmc_core.estimators.single import METHODS, fit_tree


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", metavar="PATH", help="files or folders, which make one corpus")
    parser.add_argument("--method", choices=METHODS, default="bic")
    add_fit_options(parser)
    add_output_options(parser)
    add_corpus_options(parser)


def run(arguments: Namespace) -> None:
    corpus = read_corpus(arguments.paths, arguments)
    model = fit_tree(corpus, arguments.method, arguments.depth, arguments.penalty, start=arguments.start)
    show(model, arguments, [f"Depth {model.depth}, score {model.score:.3f}."])
