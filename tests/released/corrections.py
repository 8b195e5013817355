"""The released results that were wrong, and have been corrected. The release notes describe each.

The records stay as they are. A value that is not named here must still equal its record.
"""

from fnmatch import fnmatchcase
from typing import NamedTuple


class Correction(NamedTuple):
    why: str
    programs: str  # their names, with spaces between them
    values: str  # their paths, with spaces between them. A path includes all below it, and * stands for any text.

    def covers(self, change):
        """`change` begins with the program's name and the value's path, as in "compare_plain/json/p_value was"."""
        program, _, path = change.replace(" ", "/", 1).partition("/")
        return program in self.programs.split() and any(fnmatchcase(path, f"{own}/*") for own in self.values.split())


_BY_RHYTHM = (
    "compare_rhythm compare_streams_plain compare_streams_unit command_compare command_compare_split "
    "command_compare_stream"
)
COMPARISONS = [
    Correction(
        "The intervals of the differences did not allow for their being picked from many.",
        "compare_plain compare_found_unit compare_unit compare_unit_auto compare_unit_document compare_strata "
        "compare_strata_ranges compare_unit_within_strata compare_unit_across_strata compare_unit_across_corpora "
        "compare_blocks compare_blocks_gaps_pad compare_enumerated compare_unequal compare_no_difference compare_three "
        "compare_three_unit compare_pad compare_gaps compare_defaults compare_sparse compare_chunks "
        f"compare_streams_blocks {_BY_RHYTHM}",
        "*differences/rows/interval",
    ),
    Correction(
        "The overall p-value gave false findings between many short texts and a few long ones.",
        "compare_found_unit compare_unit compare_unit_auto compare_unit_across_strata compare_no_difference "
        "compare_pad compare_defaults",
        "*overall_p_value",
    ),
    Correction(
        "So did the same p-value of what is left beyond the symbols' frequencies.",
        f"compare_unequal compare_streams_blocks {_BY_RHYTHM}",
        "*order/beyond_frequencies/p_value",
    ),
    Correction(
        "A context was a finding although it only repeated its symbol's overall frequency.",
        _BY_RHYTHM,
        "findings json/findings",
    ),
    Correction(
        "The verdict followed the authors, but the distances, the map and the stability took documents as independent.",
        "compare_found_unit compare_strata_ranges compare_unequal compare_pad compare_untested",
        "distances/by_chance map stability/contexts",
    ),
    Correction(
        "The author was ignored where the texts were too short to show a likeness.",
        "compare_sparse",
        "json/effect json/order json/test/least_p_value json/test/suggested_*",
    ),
    Correction(
        "The author was ignored there in an attribution too.",
        "classify_gaps_pad",
        "confusion json/confusion json/unit json/documents json/held_out",
    ),
    Correction(
        "The symbols after each gap, 6% of the text, were left out of the counts. They are now padded.",
        "compare_gaps",
        "json/start json/score json/contexts json/differences json/effect json/order json/findings/examples distances "
        "map stability",
    ),
]


TIMELINES = [
    Correction(
        "The authors followed one another, but their documents were shuffled one by one.",
        "trend_found_unit",
        "p_value shape json/p_value json/shape json/steps json/test/unit* json/test/suggested_unit json/findings "
        "json/trends",
    ),
    Correction(
        "Documents that were alike in runs, one run for each author, counted as independent evidence of a trend.",
        "trend_lasting_unit trend_gaps_pad",
        "p_value shape json/p_value json/shape json/findings json/trends",
    ),
    Correction(
        "Longer patterns hid the change in a symbol's frequency, or were findings although they only repeated it.",
        "trend_plain trend_unit trend_rhythm command_trend",
        "findings trends json/findings json/trends",
    ),
]


TREES: list[Correction] = [
    Correction(
        "Folds and resamples split the texts of one author.",
        "chosen_penalties_cv chosen_penalties_smc",
        "settings/penalty size score",
    ),
    Correction(
        "The bootstrap resampled blocks, though a field names the authors.",
        "bootstrap_tree_fields bootstrap_tree_gaps_pad bootstrap_tree_kt bootstrap_tree_context bootstrap_tree_sparse",
        "unit units same_tree contexts/support contexts/intervals",
    ),
    Correction("The intervals from six authors were too narrow.", "bootstrap_tree_unit", "contexts/intervals"),
    Correction(
        "The mixture's folds split the texts of one author.",
        "fit_mixture_letters",
        "json/held_out_bits json/smoothing held_out_bits scores predicted simulated reach",
    ),
    Correction(
        "The folds that choose a group tree's scale split the texts of one author.",
        "fit_group_halves fit_group_gaps",
        "json/scale json/nodes/radii scale",
    ),
    Correction("Those folds split authors for other seeds too.", "chosen_scales_corpora", "0 3"),
    Correction("The documents of one author counted as separate agents.", "dynamic_effect", "interval json/interval"),
    Correction(
        "A field was tested as if each symbol had a value of its own.", "fit_covariates_field", "contexts/p_values"
    ),
    Correction(
        "The test of synonyms ignored the field that names the authors.",
        "synonyms_found_unit",
        "bound p_value json/bound json/p_value json/unit json/units",
    ),
]


ATTRIBUTIONS = [
    Correction(
        "Strangers were often named, and true authors refused. A name now takes a calibrated likelihood ratio.",
        "classify_plain classify_found_unit classify_unknown classify_unit classify_many_documents "
        "classify_rolling_and_why command_classify",
        "*/resembles held_out/abstentions",
    ),
    Correction(
        "The Delta baselines ran on pairs of letters, or on too few words, which flattered our accuracy.",
        "classify_rolling_and_why command_classify",
        "*baselines",
    ),
]


CORRECTIONS = [*COMPARISONS, *ATTRIBUTIONS, *TIMELINES, *TREES]
