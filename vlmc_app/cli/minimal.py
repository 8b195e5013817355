"""`vlmc minimal`."""

from argparse import ArgumentParser, Namespace

from vlmc_app.cli.corpus_options import add_corpus_options, read_corpus
from vlmc_app.cli.options import add_fit_options, add_html_report, show_and_report
from vlmc_app.cli.output import add_output_options, text_table, warn
from vlmc_app.cli.progress import step
from vlmc_core.disk import write_bytes
from vlmc_core.errors import InputError
from vlmc_core.minimal.fit import compare_models, fit_minimal
from vlmc_core.minimal.hierarchy import METHODS
from vlmc_core.minimal.options import ORIGINS
from vlmc_core.minimal.synonymy import TOLERANCE, synonyms
from vlmc_core.tables import to_csv
from vlmc_core.wording import plural

_HELD_OUT = "held-out bits per symbol"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", metavar="PATH", help="files or folders, which make one corpus")
    add_fit_options(parser)
    parser.add_argument(
        "--method",
        choices=METHODS,
        default="greedy",
        help="greedy merging (the default), sequential merging, the pairwise relation, or complete linkage",
    )
    parser.add_argument(
        "--states",
        choices=ORIGINS,
        default="tree",
        help="merge the BIC tree's contexts (the default), or all observed pasts as long as the depth",
    )
    parser.add_argument("--cut", type=float, metavar="D", help="stop merging at this distance (default: the penalty)")
    parser.add_argument("--max-classes", type=int, metavar="K", help="go on merging until at most K classes are left")
    parser.add_argument("--max-parameters", type=int, metavar="P", help="likewise, for free parameters")
    parser.add_argument(
        "--held-out", action="store_true", help="also compare with the full chain and the tree, by cross-validation"
    )
    parser.add_argument(
        "--unit",
        metavar="FIELD",
        help="count each value of this field once, in the test or in cross-validation (default: the source)",
    )
    own = parser.add_argument_group(
        "your own pasts", "Each is written oldest symbol first. Give the paths before them."
    )
    for flag, what in (
        ("--together", "start with these in one class"),
        ("--apart", "never put two of these in one class"),
    ):
        own.add_argument(flag, nargs="+", action="append", default=[], metavar="PAST", help=f"{what}; may be repeated")
    own.add_argument(
        "--synonyms", nargs="+", metavar="PAST", help="fit nothing, and test whether these pasts predict alike"
    )
    own.add_argument(
        "--tolerance",
        type=float,
        default=TOLERANCE,
        metavar="POINTS",
        help="the largest difference, in percentage points, that --synonyms still calls alike (default: "
        f"{TOLERANCE:g})",
    )
    add_output_options(parser)
    add_html_report(parser)
    parser.add_argument("--classes-csv", metavar="FILE", help="also write each state's class and node number")
    parser.add_argument("--merges-csv", metavar="FILE", help="also write the merges, in SciPy's linkage layout")
    add_corpus_options(parser)


def run(arguments: Namespace) -> None:
    if arguments.synonyms:
        return _test(arguments)
    if arguments.held_out and arguments.json:
        raise InputError("--json prints the model file, which holds no comparison. Leave out --json or --held-out.")
    if arguments.unit and not arguments.held_out:
        raise InputError(
            "--unit says which texts --held-out leaves out together. Add that or --synonyms, or leave it out."
        )
    corpus = read_corpus(arguments.paths, arguments)
    options = ("depth", "penalty", "method", "states", "cut", "max_classes", "max_parameters", "start")
    given = {option: getattr(arguments, option) for option in (*options, "together", "apart")}
    model = fit_minimal(corpus, progress=step("Merging"), **given)
    comparison = compare_models(corpus, model, unit=arguments.unit) if arguments.held_out else None
    if arguments.classes_csv:
        write_bytes(arguments.classes_csv, to_csv(model.state_frame()))
    if arguments.merges_csv:
        write_bytes(arguments.merges_csv, to_csv(model.merge_frame()))
    size = plural(model.parameters, "parameter")
    facts = f"Depth {model.depth}, penalty {model.penalty:g}, cut {model.cut:.4g}, {size}, score {model.score:.3f}."
    show_and_report(model, arguments, [facts])
    if comparison is not None:
        columns = comparison.to_frame().to_dict("list")
        columns[_HELD_OUT] = [
            f"{bits:.5f}" for bits in columns[_HELD_OUT]
        ]  # the models often differ in the fourth place
        print("", text_table(columns), sep="\n")
        warn(comparison.notices)


def _test(arguments: Namespace) -> None:
    for name in ("together", "apart", "held_out", "classes_csv", "merges_csv"):
        if getattr(arguments, name):
            raise InputError(f"--synonyms fits no model, so --{name.replace('_', '-')} does not apply. Leave one out.")
    corpus = read_corpus(arguments.paths, arguments)
    show_and_report(synonyms(corpus, arguments.synonyms, unit=arguments.unit, tolerance=arguments.tolerance), arguments)
