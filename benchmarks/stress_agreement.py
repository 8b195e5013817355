"""How often the rhythm encoder's syllables and stress agree with sources that it was not built from.

    python -m benchmarks.stress_agreement --pt FILE... --es FILE... --en FILE...

It needs the espeak extra, and uses the packages `tugalex` and `pylabeador` too where they are installed.
Without --en, English is Reagan's and Obama's addresses.
"""

import argparse
import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from importlib.util import find_spec
from pathlib import Path

from vlmc_core.corpus.document import Document
from vlmc_core.encoding.rhythm import espeak
from vlmc_core.encoding.rhythm.lexicon import Lexicon
from vlmc_core.encoding.settings import complete_settings
from vlmc_core.encoding.tokens import tokenise
from vlmc_core.reading.read import read
from vlmc_core.reading.speeches import speeches

Shape = tuple[int, int | None]  # syllables, and the stressed one if the source says
Reference = Callable[[Sequence[str]], Mapping[str, Shape]]

_TWO_SYLLABLES = re.compile("iə|aɪə|aɪɚ")  # one phoneme each to eSpeak NG, as in area, lion and higher


def by_espeak(voice: str) -> Reference:
    def shape(phonemes: list[str]) -> Shape:
        marks: list[str] = []
        for before, phoneme, after in zip(["", *phonemes], phonemes, [*phonemes[1:], ""], strict=False):
            # In Portuguese it writes the glide of mãe as y, and the release of the r of parte as ə.
            no_syllable = voice == "pt-br" and (phoneme == "ə" or (phoneme == "y" and "\u0303" in before))
            if espeak.is_nucleus(phoneme) and not no_syllable:
                double = voice == "en-us" and _TWO_SYLLABLES.search(phoneme) and after != "ɹ"
                marks += [phoneme[0], ""] if double else [phoneme[0]]
        stressed = [index for level in "ˌˈ" for index, mark in enumerate(marks) if mark == level]
        return len(marks), stressed[-1] if stressed else None

    def shapes(words: Sequence[str]) -> dict[str, Shape]:
        words = [word for word in words if len(word) > 1 or word.isascii()]  # for é alone, it names the letter
        return dict(zip(words, map(shape, espeak.transcribe(voice, words)), strict=True))

    return shapes


def by_portuguese_dictionary(column: str) -> Reference:
    """Its headwords only. The column "syllables" divides the spelling, and "phones" has São Paulo's speech."""

    def shapes(words: Sequence[str]) -> dict[str, Shape]:
        spec, known = find_spec("tugalex"), {}
        assert spec is not None
        with (Path(str(spec.origin)).parent / "data" / "regional_dict.csv").open(encoding="utf-8") as file:
            for row in csv.DictReader(file):
                if row["region_code"] == "spx":
                    parts = row[column].split("|")
                    known[row["word"]] = (len(parts), next((i for i, p in enumerate(parts) if "ˈ" in p), None))
        return {word: known[word.lower()] for word in words if word.lower() in known}

    return shapes


def by_pylabeador(words: Sequence[str]) -> dict[str, Shape]:
    import pylabeador

    shapes: dict[str, Shape] = {}
    for word in words:
        try:
            divided = pylabeador.syllabify_with_details(word.lower())
        except pylabeador.HyphenatorError:
            continue
        shapes[word] = (len(divided.syllables), divided.stressed)
    return shapes


def references(language: str) -> Iterator[tuple[str, Reference, bool]]:
    """Each with its name, and whether it counts final -ia as two syllables."""
    yield "eSpeak NG", by_espeak({"pt": "pt-br", "es": "es", "en": "en-us"}[language]), False
    if language == "pt" and find_spec("tugalex"):
        yield "tugalex, transcriptions", by_portuguese_dictionary("phones"), False
        yield "tugalex, written syllables (it marks no stress)", by_portuguese_dictionary("syllables"), True
    if language == "es" and find_spec("pylabeador"):
        yield "pylabeador", by_pylabeador, False


def our_shapes(documents: Sequence[Document], language: str, hiatus: bool) -> tuple[Counter[str], dict[str, Shape]]:
    """Of the tokens that are all letters, names and acronyms included. Stress is the word's own, as said alone."""
    lexicon = Lexicon(complete_settings({"as": "rhythm", "language": language, "final_hiatus": hiatus}, documents))
    tokens = tokenise(documents, lexicon.pattern)
    counts = Counter(form for index in tokens.form.tolist() if (form := tokens.forms[index]).isalpha())
    shapes: dict[str, Shape] = {}
    for form, words in zip(counts, lexicon.read(list(counts)), strict=True):
        size = sum(len(word.syllables) for word in words)
        shapes[form] = (size, size - len(words[-1].syllables) + words[-1].stress if words else None)
    return counts, shapes


def report(language: str, documents: Sequence[Document], shown: int) -> None:
    for name, reference, hiatus in references(language):
        counts, ours = our_shapes(documents, language, hiatus)
        theirs = reference(list(counts))
        covered = Counter({word: counts[word] for word in theirs})
        size = Counter({word: n for word, n in covered.items() if ours[word][0] == theirs[word][0]})
        both = Counter({word: n for word, n in size.items() if theirs[word][1] in (None, ours[word][1])})
        longer = [word for word in covered if max(ours[word][0], theirs[word][0]) > 1]
        share = both.total() / covered.total()
        print(
            f"{language} against {name}: {covered.total():,} of {counts.total():,} running words; "
            f"syllables {size.total() / covered.total():.1%}; syllables and stress {share:.1%}; "
            f"without monosyllables {sum(both[w] for w in longer) / sum(covered[w] for w in longer):.1%}"
        )
        if missed := (covered - both).most_common(shown):
            print("   ", "; ".join(f"{word} ×{n} {ours[word]} not {theirs[word]}" for word, n in missed))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    for language in ("pt", "es", "en"):
        parser.add_argument(f"--{language}", nargs="+", metavar="FILE")
    parser.add_argument("--show", type=int, default=0, help="list this many of the commonest disagreements")
    arguments = parser.parse_args()
    for language in ("pt", "es", "en"):
        if paths := getattr(arguments, language):
            report(language, read(paths, encoder="rhythm", language=language).documents, arguments.show)
        elif language == "en":
            report(language, speeches(lambda about: about["president"] in ("Reagan", "Obama")), arguments.show)


if __name__ == "__main__":
    main()
