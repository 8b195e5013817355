"""The registry of encoders: each one's function, options and traits.

To add an encoder, write its function and give it an entry in `ENCODERS`. The command line's flags and the page's
widgets are built from the entry. Other code asks `encoder_of(settings)` for a trait, and never tests a name.
"""

import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple

from vlmc_core.errors import InputError
from vlmc_core.wording import shorten

OTHER = "⟨other⟩"
"""What pooled symbols become. The brackets keep it apart from the English word."""

FOUND_EDGES = "found_edges"
"""Where a corpus's settings record the edges of equally filled bins. They are found afresh at each encoding."""

FOUND_TAGGER, FOUND_SEGMENTER = "found_tagger", "found_segmenter"
"""Where they record the name and version of what tagged the text, or divided it into words."""

FOUND = (FOUND_EDGES, FOUND_TAGGER, FOUND_SEGMENTER)

OptionType = Literal["flag", "integer", "choice", "open choice", "text", "words", "numbers", "table"]


class Option(NamedTuple):
    key: str
    label: str
    help: str
    type: OptionType
    default: Any  # None: worked out from the documents or their language
    choices: Mapping[str, str] = {}  # labels by value; an open choice gets its own from `settings.choices_for`
    low: int = 0
    high: int = 0
    advanced: bool = False
    languages: tuple[str, ...] = ()  # the only ones that it bears on, if any
    only_if_set: bool = False  # left out of a corpus's settings at its default, so they equal those stored without it


class Encoder(NamedTuple):
    """Functions are given as "module:name" and imported on first use, so that commands start quickly."""

    label: str
    help: str
    needs: Literal["text", "track", "pos", "relation", "features", "durations"]
    function: str  # (documents, settings, progress) -> Encoded
    options: tuple[Option, ...] = ()
    phrasebook: str | None = None  # (spelling, alphabet, settings) -> Phrasebook, to put patterns in words
    noun: str = "symbol"  # what one symbol stands for
    subject: str = ""  # what it measures, as it stands after "the groups differ in". Empty for bare symbols
    boundary: str | None = None  # the symbol that it puts between words or sentences
    learns: Literal["vocabulary", "edges"] | None = None  # the option that all the documents decide, if it is empty
    verbatim: bool = False  # its symbols are the text's own pieces
    within_words: bool = False  # its symbols stand for parts of words
    sparse: bool = False  # whole clauses lie between its symbols
    digits: bool = False  # its symbols are digits
    stress: bool = False  # its symbols are the five codes of rhythm
    can_shuffle: bool = False  # the text can be encoded again with its words shuffled, to measure what their order adds
    copies_labels: bool = False  # its symbols are the file's own labels, which may mean anything
    ready_made: bool = False  # the file holds nothing but the symbols
    in_overview: str = ""  # its name in a sentence, if an overview tries it unasked

    @property
    def keeps_vocabulary(self) -> bool:
        return self.learns == "vocabulary"

    def takes(self, key: str) -> bool:
        """Whether this is one of its own options."""
        return any(option.key == key for option in self.options)


_CODE, _PHRASEBOOKS = "vlmc_core.encoding", "vlmc_core.passages.phrasebooks"

_TIER = Option("tier", "Tier", "The tier or column whose labels are used.", "open choice", None)
_CASE = Option("keep_case", "Keep capitals", "Count A and a as different.", "flag", False)
_CASING = Option(
    "casing",
    "Small letter of I",
    "In Turkish and Azerbaijani, I is the capital of ı, and İ of i. By default, such text is recognised automatically.",
    "choice",
    "auto",
    {"auto": "By the text's language", "turkish": "ı, as in Turkish", "usual": "i"},
    advanced=True,
    only_if_set=True,
)
_TAGGER = Option(
    "tagger",
    "Tagger",
    "The spaCy model that tags the text: an installed one, or a folder. "
    "If not given, the file's own tags are used, or else the installed model for its language.",
    "open choice",
    "",
    only_if_set=True,
)
_ELISIONS = Option(
    "split_elisions",
    "Split elisions",
    "In French, Italian and Catalan, count l'amour as the two words l' and amour.",
    "flag",
    False,
    advanced=True,
    only_if_set=True,
)
_WORD_FILTERS = (
    Option(
        "stop_words",
        "Stop list",
        f"These words are never kept. They become {OTHER}, so that no context joins words that were apart.",
        "words",
        [],
        advanced=True,
        only_if_set=True,
    ),
    Option(
        "skip_numbers",
        "Leave out numbers",
        f"Words that start with a digit, such as 1914 and 3rd, are never kept. They become {OTHER}.",
        "flag",
        False,
        advanced=True,
        only_if_set=True,
    ),
    Option(
        "min_documents_percent",
        "Least share of documents (%)",
        "Keep only words that occur in at least this percentage of the documents. That removes most names.",
        "integer",
        0,
        high=100,
        advanced=True,
        only_if_set=True,
    ),
)
_SPACES = Option("spaces", "Mark spaces", "Put a symbol between words.", "flag", True)
_RHYTHM = (
    Option(
        "language",
        "Language",
        "pt, es or en, or with the espeak extra one of eSpeak NG's codes. Guessed from the text if not given.",
        "open choice",
        None,
    ),
    Option(
        "corrections",
        "Corrected words",
        "A word and how it is said, with hyphens between syllables and the stressed one in capitals: ru-BRI-ca.",
        "table",
        {},
        advanced=True,
    ),
    Option(
        "function_words",
        "Function words",
        "Unstressed words, which join the prosodic word that follows them.",
        "words",
        None,
        advanced=True,
    ),
    Option(
        "final_hiatus",
        "Two syllables in final -ia, -io",
        "Portuguese only: his-tó-ri-a instead of his-tó-ria.",
        "flag",
        False,
        advanced=True,
        languages=("pt",),
    ),
    Option(
        "join_vowels",
        "Join vowels across words",
        "Spanish and Portuguese: mi estado has three syllables, as in verse.",
        "flag",
        False,
        advanced=True,
        languages=("es", "pt"),
        only_if_set=True,
    ),
    Option(
        "line_ends",
        "Each line ends a sentence",
        "For verse and transcripts. A blank line always ends one.",
        "flag",
        False,
        advanced=True,
    ),
)

ENCODERS: Mapping[str, Encoder] = {
    "symbols": Encoder(
        "Symbols as given",
        "The file already holds symbols.",
        needs="track",
        function=f"{_CODE}.tiers:tier_labels",
        options=(_TIER,),
        copies_labels=True,
        ready_made=True,
        in_overview="symbols",
    ),
    "rhythm": Encoder(
        "Rhythm",
        "A symbol for each syllable: stressed or not, and first in its prosodic word or not. Another ends a sentence.",
        needs="text",
        function=f"{_CODE}.rhythm.code:rhythm",
        subject="rhythm",
        options=_RHYTHM,
        phrasebook=f"{_PHRASEBOOKS}:Rhythm",
        noun="syllable",
        boundary="4",
        within_words=True,
        digits=True,
        stress=True,
        can_shuffle=True,
        in_overview="rhythm",
    ),
    "letters": Encoder(
        "Letters",
        "A symbol for each letter, with its accents.",
        needs="text",
        function=f"{_CODE}.letters:letters",
        subject="their sequences of letters",
        options=(
            _CASE,
            Option("keep_accents", "Keep accents", "Count é and e as different.", "flag", True),
            _SPACES,
            Option(
                "keep_marks",
                "Keep digits and punctuation",
                "Digits and punctuation marks become symbols too.",
                "flag",
                False,
            ),
            _CASING,
        ),
        phrasebook=f"{_PHRASEBOOKS}:Letters",
        noun="letter",
        boundary=" ",
        verbatim=True,
        within_words=True,
        can_shuffle=True,
        in_overview="letters",
    ),
    "consonants-vowels": Encoder(
        "Consonants and vowels",
        "C or V for each letter.",
        needs="text",
        function=f"{_CODE}.letters:consonants_and_vowels",
        subject="their sequences of consonants and vowels",
        options=(
            _SPACES,
            Option(
                "vowels",
                "Vowels",
                "These letters are vowels, with any accent and in either case. All others are consonants.",
                "text",
                "aeiouyæøœıɑɐɒəɛɜɞɘɤɨɪɔɵʉʊʌʏɯɶɚɝαεηιουωаеиоуыэюяіє",
                advanced=True,
            ),
        ),
        phrasebook=f"{_PHRASEBOOKS}:ConsonantsAndVowels",
        noun="letter",
        boundary=" ",
        within_words=True,
    ),
    "word-lengths": Encoder(
        "Word lengths",
        "The number of letters in each word.",
        needs="text",
        function=f"{_CODE}.words:word_lengths",
        subject="word lengths",
        options=(
            Option(
                "longest",
                "Longest length",
                "Longer words are counted as having this length.",
                "integer",
                8,
                low=2,
                high=100,
            ),
            _ELISIONS,
        ),
        phrasebook=f"{_PHRASEBOOKS}:Lengths",
        noun="word",
        digits=True,
        can_shuffle=True,
        in_overview="word lengths",
    ),
    "punctuation": Encoder(
        "Punctuation",
        "The punctuation marks, in order.",
        needs="text",
        function=f"{_CODE}.words:punctuation",
        subject="punctuation",
        options=(Option("mark_words", "Mark words", "Put w for the words between two marks.", "flag", False),),
        phrasebook=f"{_PHRASEBOOKS}:Punctuation",
        noun="punctuation mark",
        sparse=True,
        in_overview="punctuation",
    ),
    "words": Encoder(
        "Common words",
        f"The most frequent words stand for themselves, and all the rest are {OTHER}.",
        needs="text",
        function=f"{_CODE}.words:frequent_words",
        subject="their use of common words",
        options=(
            Option(
                "top", "Words kept", "How many of the most frequent words to keep.", "integer", 20, low=1, high=65_000
            ),
            _CASE,
            Option(
                "vocabulary",
                "Own word list",
                "Keep these words, in place of the most frequent ones.",
                "words",
                [],
                advanced=True,
            ),
            *_WORD_FILTERS,
            _ELISIONS,
            _CASING,
        ),
        phrasebook=f"{_PHRASEBOOKS}:Words",
        noun="word",
        learns="vocabulary",
        verbatim=True,
        can_shuffle=True,
        in_overview="common words",
    ),
    "pos": Encoder(
        "Part of speech",
        "Each word's part-of-speech tag.",
        needs="pos",
        function=f"{_CODE}.tiers:parts_of_speech",
        subject="their parts of speech",
        options=(_TAGGER,),
        phrasebook=f"{_PHRASEBOOKS}:tags",
        noun="tag",
        in_overview="parts of speech",
    ),
    "relation": Encoder(
        "Dependency relation",
        "Each word's relation to its head.",
        needs="relation",
        function=f"{_CODE}.tiers:relations",
        subject="their dependency relations",
        options=(
            _TAGGER,
            Option("subtypes", "Keep subtypes", "Count nsubj:pass and nsubj as different.", "flag", False),
        ),
        phrasebook=f"{_PHRASEBOOKS}:relations",
        noun="tag",
    ),
    "feature": Encoder(
        "Morphological feature",
        "Each word's value of one feature, such as Number or Tense.",
        needs="features",
        function=f"{_CODE}.tiers:feature_values",
        subject="their grammatical features",
        options=(
            _TAGGER,
            Option("feature", "Feature", "The feature's name. The most frequent if not given.", "open choice", None),
            Option(
                "skip_unmarked", "Skip words without it", "If they are not skipped, they become ⟨none⟩.", "flag", False
            ),
        ),
        phrasebook=f"{_PHRASEBOOKS}:features",
        noun="tag",
    ),
    "tier": Encoder(
        "Tier labels",
        "The labels of one tier or column.",
        needs="track",
        function=f"{_CODE}.tiers:tier_labels",
        options=(_TIER,),
        noun="label",
        subject="their sequences of labels",
        copies_labels=True,
    ),
    "durations": Encoder(
        "Durations",
        "Each interval's duration, in bins from 1 (shortest) up.",
        needs="durations",
        function=f"{_CODE}.tiers:binned_durations",
        subject="their durations",
        options=(
            _TIER,
            Option(
                "bins",
                "Bins",
                "How many bins to make. Each gets about as many intervals.",
                "integer",
                3,
                low=2,
                high=50,
            ),
            Option(
                "edges", "Own edges (ms)", "Divide the bins at these durations instead.", "numbers", [], advanced=True
            ),
        ),
        phrasebook=f"{_PHRASEBOOKS}:durations",
        noun="interval",
        learns="edges",
        in_overview="durations",
    ),
}

PLACE_IN_LINE = Option(
    "place_in_line",
    "Add the place in the line",
    "For verse: 6:1 is the symbol 1 in the sixth place of its line.",
    "flag",
    False,
    advanced=True,
    only_if_set=True,
)

COMMON = (
    Option(
        "classes",
        "Classes",
        "A symbol and the class that replaces it. Other symbols stay, and an empty class removes the symbol.",
        "table",
        {},
        advanced=True,
    ),
    Option(
        "pool",
        "Pool rare symbols",
        f"Symbols seen fewer times than this become {OTHER}.",
        "integer",
        0,
        high=10**9,
        advanced=True,
    ),
    PLACE_IN_LINE,
)


def options_of(encoder: str) -> tuple[Option, ...]:
    return (*ENCODERS[encoder].options, *COMMON)


def encoder_of(settings: Mapping[str, Any]) -> Encoder:
    """The encoder of a corpus's or a model's settings. Symbols of unknown origin count as ready-made.

    >>> encoder_of({"as": "rhythm"}).noun, encoder_of({}).ready_made
    ('syllable', True)
    """
    return ENCODERS.get(str(settings.get("as")), ENCODERS["symbols"])


def recorded_encoder(encoders: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """What a model keeps, to read new text as its corpora were read: nothing if they differ, or were bare symbols."""
    first = encoders[0]
    is_bare = encoder_of(first).ready_made and not first.get("classes")
    return {} if is_bare or any(other != first for other in encoders[1:]) else dict(first)


def lacks_vocabulary(settings: Mapping[str, Any]) -> bool:
    """Whether the documents decide which words are kept, because the settings list none."""
    return encoder_of(settings).keeps_vocabulary and not settings.get("vocabulary")


def filters_words(settings: Mapping[str, Any]) -> bool:
    """Whether a word may be left out for another reason than that it is rare."""
    return any(settings.get(option.key) for option in _WORD_FILTERS)


def can_stream(settings: Mapping[str, Any]) -> bool:
    """Whether files can be encoded a few at a time. Words can be counted in a first pass, but not bins or a pool."""
    if settings.get("min_documents_percent") and lacks_vocabulary(settings):
        return False
    return settings["pool"] <= 1 and (encoder_of(settings).learns != "edges" or bool(settings["edges"]))


# An option's list or table, as the text that people type or keep in a file.


def option_from_text(option: Option, text: str, *, place: str) -> Any:
    """A list has spaces, commas or line ends between its items. A table has a pair on each line.

    >>> from vlmc_core.encoding.options import COMMON
    >>> option_from_text(COMMON[0], 'a = vowel\\nb,consonant\\n, = mark\\nx =', place="classes")
    {'a': 'vowel', 'b': 'consonant', ',': 'mark', 'x': ''}
    """
    text = unicodedata.normalize("NFC", text)
    if option.type == "table":
        lines = enumerate(text.split("\n"), 1)
        return dict(_pair(line, f"{place}, line {number}") for number, line in lines if line.strip(" \t,;"))
    items = [item for item in re.split(r"[\s,;]+", text) if item]
    return items if option.type == "words" else [_number(item, place) for item in items]


def option_as_text(option: Option, value: Any) -> str:
    if option.type == "table":
        return "\n".join(f"{key} = {cell}" for key, cell in value.items())
    return " ".join(value) if option.type == "words" else " ".join(f"{number:g}" for number in value)


def _pair(line: str, place: str) -> tuple[str, str]:
    line = line.strip(" ")
    for mark in ("\t", " =", "=", ";", ",", " "):
        # The search starts at the second character, as the mark itself may be the symbol.
        if (at := line.find(mark, line.find('"', 1) + 1 if line.startswith('"') and '"' in line[1:] else 1)) > 0:
            return _unquoted(line[:at]), _unquoted(line[at + len(mark) :])
    raise InputError(f"{place}: {shorten(line, 40)!r} is not a pair. Write it as in a = vowel.")


def _unquoted(cell: str) -> str:
    cell = cell.strip()
    return cell[1:-1].replace('""', '"') if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell


def _number(item: str, place: str) -> float:
    try:
        if math.isfinite(value := float(item)):
            return value
    except ValueError:
        pass
    raise InputError(f"{place}: {shorten(item, 40)!r} is not a number. Write them as in 50 100 200.")
