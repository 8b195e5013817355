"""`vlmc simulate`."""

import json
from argparse import ArgumentParser, Namespace

from vlmc_app.cli.model_options import add_model_options, load_tree
from vlmc_app.cli.output import add_output_options
from vlmc_core.errors import whole_number
from vlmc_core.limits import MAX_SIMULATED
from vlmc_core.replication import generator


def add_arguments(parser: ArgumentParser) -> None:
    add_model_options(parser)
    parser.add_argument("--length", type=int, default=100, help="symbols in each sample (default: 100)")
    parser.add_argument("--samples", type=int, default=1, metavar="K", help="how many samples (default: 1)")
    parser.add_argument("--seed", type=int, help="makes the samples repeatable")
    parser.add_argument("--prefix", nargs="+", default=[], metavar="SYMBOL", help="the past to continue, oldest first")
    add_output_options(parser)


def run(arguments: Namespace) -> None:
    model, rng = load_tree(arguments), generator(arguments.seed)
    length = whole_number("length", arguments.length, 1, MAX_SIMULATED)
    n_samples = whole_number("number of samples", arguments.samples, 1, min(MAX_SIMULATED // length, 1_000_000))
    samples = [model.simulate(length, rng, prefix=arguments.prefix) for _ in range(n_samples)]
    if arguments.figure:
        model.save_figure(arguments.figure)
    if arguments.json:
        print(json.dumps({"alphabet": model.alphabet, "samples": samples}, ensure_ascii=False))
    else:
        joiner = "" if all(len(symbol) == 1 for symbol in model.alphabet) else " "
        print(*(joiner.join(sample) for sample in samples), sep="\n")
