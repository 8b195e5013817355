"""The arguments of every command that takes a model file."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace

from vlmc_core.storage.loading import PROJECT_ENDING, load
from vlmc_core.trees.protocol import Model, one_model


def add_model_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "model", metavar="MODEL", type=_model_path, help="a model file, such as the output of `vlmc fit --json`"
    )
    parser.add_argument(
        "--corpus", default="0", help="in a joint or group model, whose tree: a name, or a number from 0"
    )


def _model_path(path: str) -> str:
    if path.lower().endswith(PROJECT_ENDING):
        raise ArgumentTypeError(f"{path} is a saved project, and not a model. Make a model with `vlmc fit --json`")
    return path


def load_model(arguments: Namespace) -> Model:
    return one_model(load(arguments.model), arguments.corpus)
