"""`vlmc score`."""

from argparse import ArgumentParser, Namespace

from vlmc_app.cli.corpus_options import add_corpus_options, read_corpus
from vlmc_app.cli.options import add_html_report, add_model_options, load_model, show_and_report
from vlmc_app.cli.output import add_output_options
from vlmc_core.encoding.settings import encoder_for


def add_arguments(parser: ArgumentParser) -> None:
    add_model_options(parser)
    parser.add_argument(
        "paths", nargs="+", metavar="PATH", help="the files or folders to score; encoded as the model's corpus was"
    )
    add_output_options(parser)
    add_html_report(parser)
    add_corpus_options(parser)


def run(arguments: Namespace) -> None:
    model = load_model(arguments)
    if arguments.corpus_as is None:
        arguments.corpus_as = encoder_for(model.encoder, model.alphabet) or None
    show_and_report(model.score_corpus(read_corpus(arguments.paths, arguments)), arguments)
