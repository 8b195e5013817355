"""The attributes and methods of results that the manual describes.

A result is named by the call that gives it, as its class is not public and may move or be renamed.
"""

import inspect

import vlmc_core as vlmc
from tests.released.inputs import drifting, pair, simulated, triple
from tests.released.programs import PAYOFFS, action_log, pauses
from tests.released.surface import arguments_of

_OF_EVERY_RESULT = "summary to_frame to_dict to_json save draw save_figure"


def _results():
    corpus, unknown = simulated("A"), simulated("U", authors=1, each=1, length=2000)
    tree, group = vlmc.fit_tree(corpus, depth=2), vlmc.fit_group([corpus], 2, by="document")
    comparison = vlmc.compare(pair(), 2, permutations=99)
    classified = vlmc.classify(pair(), unknown, depth=2)
    bayesian, unbounded = vlmc.fit_bayesian(corpus, 2), vlmc.UnboundedTree.preset("section-3.2")
    name = unknown.documents[0].name
    return {
        "concordance()": (vlmc.concordance(corpus, "a"), "hits followed_by passages"),
        "compare()": (
            comparison,
            "model verdict p_value overall_p_value effect order findings differences test warnings distances "
            "document_map stability penalty_path diagram tree_summary report save_report",
        ),
        "compare().differences": (comparison.differences, ""),
        "compare().distances()": (comparison.distances(), ""),
        "compare().document_map()": (comparison.document_map(), ""),
        "compare().stability()": (comparison.stability(20), ""),
        "compare().penalty_path()": (comparison.penalty_path(), ""),
        "fit_joint()": (
            vlmc.fit_joint(pair(), 2),
            "alphabet corpora contexts shared specific score depth penalty warnings model simulate diagram",
        ),
        "slope_penalty()": (vlmc.slope_penalty(pair(), 4), "penalty"),
        "classify()": (classified, "accuracy confusion models held_out warnings assign tallied why rolling"),
        "classify().why()": (classified.why(name), "findings"),
        "classify().rolling()": (classified.rolling(name, window=300), "stretches"),
        "cluster()": (
            vlmc.cluster(triple(), resamples=20),
            "names distances linkage support newick nearest firm warnings contrast",
        ),
        "trend()": (
            vlmc.trend(drifting(), "year", depth=1, permutations=99),
            "p_value shape steps trends findings periods warnings save_report",
        ),
        "change_points()": (
            vlmc.change_points(unknown, 1, 1),
            "posterior positions intervals segments trees exact warnings save_report",
        ),
        "fit_tree()": (
            tree,
            "alphabet contexts counts probabilities score depth settings warnings weighted_counts law_totals predict "
            "read score_corpus simulate fill_gaps stationary_law entropy_rate_bits outline diagram",
        ),
        "fit_tree().score_corpus()": (tree.score_corpus(corpus), "bits_per_symbol"),
        "fit_tree().fill_gaps()": (tree.fill_gaps(["a", None, "b"]), "sequences"),
        "champion_trees()": (vlmc.champion_trees(corpus, 2), "sizes penalties model"),
        "bootstrap_tree()": (vlmc.bootstrap_tree(corpus, tree, replications=20), "support intervals"),
        "fit_bayesian()": (bayesian, "log_evidence posteriors model node_posterior predict entropy_rate"),
        "fit_bayesian().entropy_rate()": (bayesian.entropy_rate(100), "bits interval"),
        "predict_sequentially()": (vlmc.predict_sequentially(corpus, 2), "nats log_loss error_rate"),
        "fit_mixture()": (
            vlmc.fit_mixture(corpus, 2),
            "depth held_out_bits smoothing warnings predict read reach simulate score_corpus",
        ),
        "fit_covariates()": (
            vlmc.fit_covariates(*pauses(), depth=1),
            "contexts log_likelihood warnings predict simulate score_corpus",
        ),
        "fit_group()": (
            group,
            "contexts probabilities radii counts critical disagreement scale warnings model guarantee outline simulate",
        ),
        "dynamic_effect()": (vlmc.dynamic_effect(group, "a", "a", "c"), "average interval spread effects"),
        "best_policy()": (vlmc.best_policy(vlmc.fit_actions(action_log(), 1), PAYOFFS, 0.9), "action value values"),
        "policy_certainty()": (
            vlmc.policy_certainty(action_log(), PAYOFFS, 0.9, depth=1, resamples=100),
            "intervals clear bound",
        ),
        "fit_minimal()": (
            vlmc.fit_minimal(corpus, 2),
            "classes score linkage warnings predict recut model state_frame simulate score_corpus",
        ),
        "synonyms()": (vlmc.synonyms(corpus, ["a", "c"]), "verdict p_value bound"),
        "perfect_sample()": (
            vlmc.perfect_sample(unbounded, 12, 105),
            "symbols theta steps hidden_times visible_times events",
        ),
        "UnboundedTree.preset()": (unbounded, "meets_condition context simulate"),
        "reproduce()": (vlmc.reproduce("minimal-table-2", replications=2), "rows"),
    }


def _parts(results):
    """Objects that results hold or return, and that are not results themselves."""
    found = {call: result for call, (result, _) in results.items()}
    comparison = found["compare()"]
    return {
        "concordance().passages()[0]": (next(iter(found["concordance()"].passages())), "before marked"),
        "compare().effect": (comparison.effect, "points interval"),
        "compare().order": (comparison.order, "beyond_frequencies beyond_words"),
        "compare().findings[0]": (comparison.findings[0], "sentence examples phrases"),
        "compare().diagram()": (comparison.diagram(), "draw"),
        "classify().held_out": (found["classify()"].held_out, "bits"),
        "trend().steps[0]": (vlmc.trend(drifting(), "year", unit="author", depth=2).steps[0], "at interval"),
        "fit_minimal().classes[0]": (found["fit_minimal()"].classes[0], "members"),
        "policy_certainty().bound": (found["policy_certainty()"].bound, "sentence"),
    }


def result_members():
    """The arguments of each member that exists. A method's name ends in brackets, and an attribute has no arguments."""
    results = _results()
    objects = {call: (result, f"{names} {_OF_EVERY_RESULT}") for call, (result, names) in results.items()}
    members = {}
    for call, (result, names) in (objects | _parts(results)).items():
        for name in (name for name in names.split() if hasattr(result, name)):
            member = getattr(result, name)
            if inspect.isroutine(member):
                members[f"{call}.{name}()"] = arguments_of(member)
            else:
                members[f"{call}.{name}"] = []
    return members
