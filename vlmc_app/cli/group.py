"""`vlmc group`."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace

from vlmc_app.cli.corpus_options import add_corpus_options, read_corpora
from vlmc_app.cli.executors import add_executor_options, executor_of
from vlmc_app.cli.options import add_html_report, show_and_report
from vlmc_app.cli.output import add_output_options
from vlmc_app.cli.progress import step
from vlmc_core.group.benefit import MODELS, grouping_benefit
from vlmc_core.group.fit import fit_sample
from vlmc_core.group.rule import METRICS, RADII, GroupRule
from vlmc_core.group.samples import groups_of, sequence_sample
from vlmc_core.result import provenance_of, with_corpora


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("paths", nargs="+", metavar="PATH", help="a file or a folder for each group")
    add(
        "--by",
        default="corpus",
        help="what makes a group: corpus (each path, the default), document, halves, or a field such as party",
    )
    add("--unit", metavar="FIELD", help="keep together the texts of one value, such as author (default: their source)")
    add("--min-length", type=int, default=0, metavar="N", help="leave out the groups of fewer than N symbols")
    add("--depth", type=int, help="the longest context (default: from the shortest group's length)")
    add("--scale", type=float, help="multiplies the radii; 1 gives the paper's (default: chosen on held-out data)")
    add("--radius", choices=RADII, default="2", help="the paper's Definition 1 or 2 (the default), or Section 8.3's")
    add("--metric", choices=METRICS, default="sup", help="between two laws (default: sup); l1 is halved")
    add(
        "--norms",
        type=float,
        nargs=2,
        default=(1, 2),
        metavar=("F", "R"),
        help="over groups, for distances and for radii: 1 or more, or inf (default: 1 2)",
    )
    add("--slack", type=float, default=1.01, metavar="C", help="the paper's c (default: 1.01)")
    add("--delta", type=float, default=0.05, help="the radii are for confidence 1 - DELTA (default: 0.05)")
    add("--seed", type=int, default=0, help="for the folds and the test (default: 0)")
    add("--held-out", action="store_true", help="compare with one pooled tree and with separate trees")
    add_output_options(parser)
    add_html_report(parser)
    add_executor_options(parser)
    add_corpus_options(parser)


def run(arguments: Namespace) -> None:
    rule = GroupRule.of(arguments.radius, arguments.metric, arguments.norms, arguments.slack, arguments.delta)
    groups = groups_of(read_corpora(arguments.paths, arguments), arguments.by, None, arguments.min_length)
    sample, seed = sequence_sample(groups, arguments.depth, arguments.unit), arguments.seed
    with executor_of(arguments) as executor:
        model = fit_sample(sample, rule, arguments.scale, seed=seed, executor=executor, progress=step("Fitting"))
        chosen = " (chosen on held-out data)" if arguments.scale is None else ""
        facts = [f"Depth {model.depth}, scale {model.scale:g}{chosen}, slack {model.slack:g}.", model.guarantee()]
        if arguments.held_out:
            benefit = grouping_benefit(
                sample, rule, model.scale, seed=seed, executor=executor, progress=step("Holding out")
            )
            settings = {**model.settings, "held_out": benefit.to_dict()["models"]}
            model = with_corpora(replace(model, settings=settings), sample.groups, **provenance_of(model).given)
            bits = zip(MODELS, benefit.bits_per_symbol, strict=True)
            facts += ["", benefit.summary(), *(f"  {own:.5f} bits a symbol: {name}" for name, own in bits)]
    show_and_report(model, arguments, [*facts, "", "The laws below pool the groups. For each group's, add --json."])
