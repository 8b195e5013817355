"""`vlmc simulate`."""

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from typing import NotRequired, TypedDict

import numpy as np

from vlmc_app.cli.covariates import add_path_option, along_path
from vlmc_app.cli.executors import add_executor_options, executor_of
from vlmc_app.cli.options import add_model_options
from vlmc_app.cli.output import add_output_options, warn
from vlmc_core.corpus.alphabet import START
from vlmc_core.encoding.options import encoder_of
from vlmc_core.errors import InputError, whole_number
from vlmc_core.limits import MAX_SIMULATED
from vlmc_core.perfect.sample import Sampled, perfect_sample, perfect_samples
from vlmc_core.perfect.unbounded import UnboundedTree
from vlmc_core.replication import generator
from vlmc_core.storage.project import load
from vlmc_core.trees.protocol import Model, one_model

_PERFECT_ONLY = ("method", "max_back", "workers", "scheduler")


class Drawn(TypedDict):
    samples: list[list[str]]
    theta: NotRequired[list[int]]


def add_arguments(parser: ArgumentParser) -> None:
    add_model_options(parser)
    parser.add_argument("--length", type=int, default=100, help="symbols in each sample (default: 100)")
    parser.add_argument("--samples", type=int, default=1, metavar="K", help="how many samples (default: 1)")
    parser.add_argument("--seed", type=int, help="makes the samples repeatable")
    parser.add_argument(
        "--prefix", nargs="+", default=[], metavar="SYMBOL", help="the past to continue: symbols, oldest first, or text"
    )
    add_path_option(parser)
    exact = parser.add_argument_group("exact samples")
    exact.add_argument(
        "--perfect",
        action="store_true",
        help="draw from the stationary distribution exactly, by coupling from the past (always so for an unbounded "
        "tree)",
    )
    exact.add_argument(
        "--method",
        choices=("coupling", "solve"),
        help="solve: draw a finite tree's start from its stationary distribution, which also works if it is periodic",
    )
    exact.add_argument("--max-back", type=int, metavar="N", help="give up on a run that goes more than N steps back")
    add_executor_options(parser)
    add_output_options(parser)


def run(arguments: Namespace) -> None:
    model = load(arguments.model)
    if not isinstance(model, UnboundedTree):
        model = one_model(model, arguments.corpus)
    length = whole_number("length", arguments.length, 1, MAX_SIMULATED)
    n_samples = whole_number("number of samples", arguments.samples, 1, min(MAX_SIMULATED // length, 1_000_000))
    if arguments.perfect or isinstance(model, UnboundedTree):
        drawn = _perfect(model, length, n_samples, arguments)
    else:
        drawn = _forward(model, length, n_samples, arguments)
    if arguments.json:
        print(json.dumps({"alphabet": model.alphabet, **drawn}, ensure_ascii=False))
    else:
        joiner = "" if all(len(symbol) == 1 for symbol in model.alphabet) else " "
        print(*(joiner.join(sample) for sample in drawn["samples"]), sep="\n")


def _forward(model: Model, length: int, n_samples: int, arguments: Namespace) -> Drawn:
    for name in _PERFECT_ONLY:
        if getattr(arguments, name) is not None:
            raise InputError(f"--{name.replace('_', '-')} is for exact samples. Add --perfect, or leave it out.")
    rng = generator(arguments.seed)
    prefix = _prefix(arguments.prefix, model)
    simulate = along_path(model, arguments)
    samples = [simulate(length, rng, prefix=prefix) for _ in range(n_samples)]
    if arguments.figure:
        model.save_figure(arguments.figure)
    return {"samples": samples}


def _prefix(words: list[str], model: Model) -> Iterable[str]:
    """One symbol to an argument, or else text that the shell may have split at its spaces."""
    if set(words) <= {*model.alphabet, START}:
        return words
    encoder = encoder_of(model.encoder)
    is_spelt = encoder.verbatim and encoder.within_words and max(map(len, words)) == 1
    return ("" if is_spelt else " ").join(words)


def _perfect(model: Sampled, length: int, n_samples: int, arguments: Namespace) -> Drawn:
    if arguments.covariates or hasattr(model, "covariates"):
        raise InputError(
            "A chain that follows covariates has no stationary distribution to sample. Leave --perfect out."
        )
    if arguments.prefix:
        raise InputError("An exact sample has a random past, so it cannot continue a prefix. Leave --prefix out.")
    # The figure repeats the first run, which needs a seed even if the user gave none.
    seed = int(generator(None).integers(2**63)) if arguments.seed is None else arguments.seed
    options = {"method": arguments.method or "coupling", "max_back": arguments.max_back}
    try:
        with executor_of(arguments) as executor:
            drawn = perfect_samples(model, length, n_samples, seed, executor=executor, **options)
    except InputError as error:
        raise InputError(f"{arguments.model}: {error}".replace('the method "solve"', "--method solve")) from None
    if arguments.figure:
        perfect_sample(model, length, seed, **options).save_figure(arguments.figure)
    if isinstance(model, UnboundedTree):
        warn(model.notices)
    samples = np.array(model.alphabet, dtype=object)[drawn.codes].tolist()
    return (
        Drawn(samples=samples)
        if arguments.method == "solve"
        else Drawn(samples=samples, theta=(-drawn.depths).tolist())
    )
