"""The languages that rhythm can be read in, their function words, and a guess at a text's language."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from vlmc_core.corpus.document import Document
from vlmc_core.corpus.encoders.neighbours import NEIGHBOURS, has_foreign_letters, neighbour_of
from vlmc_core.corpus.encoders.rhythm import espeak
from vlmc_core.corpus.encoders.tokens import plain
from vlmc_core.errors import InputError

BUILT_IN = {"pt": "Portuguese", "es": "Spanish", "en": "English"}

# Articles, short prepositions and conjunctions, and weak pronouns and auxiliaries.
_FUNCTION_WORDS = {
    "pt": """o a os as um uns uma umas de em por com sem sob para pra pro ao aos à às do da dos das no na nos nas num
        nuns numa numas dum duns duma dumas pelo pela pelos pelas me te se lhe lhes vos lho lha lhos lhas mo e ou mas
        nem que porque""",
    "es": """el la lo los las a al ante con contra de del desde en entre hacia hasta para por sin sobre tras me te se
        le les nos os mi mis tu tus su sus y e ni o u pero sino que porque aunque pues si como cuando donde quien""",
    "en": """a an the of to in on at by for from with as than and or but nor if that i you he she it we they me him her
        us them my your his its our their who am is are was were be been has have had do does can could shall should
        will would must i'm i've i'll i'd you're you've you'll you'd he's he'll he'd she's she'll she'd it's we're
        we've we'll we'd they're they've they'll they'd""",
    "fr": """le la les un une des du de à au aux en dans par pour sur sans et ou mais que qui si ne je tu il elle on
        nous vous ils elles me te se y ce ces mon ma mes ton ta tes son sa ses est d'un d'une qu'il c'est""",
    "it": """il lo la i gli le un uno una di a da in con su per tra fra del dello della dei degli delle al allo alla ai
        agli alle dal dalla nel nella nei nelle sul sulla e ed o ma che se mi ti si ci vi ne non""",
    "de": """der die das den dem des ein eine einen einem einer eines in im an am auf aus bei mit nach von vom zu zum
        zur für um und oder dass als wie ich du er sie es wir ihr sich ist hat""",
    "nl": "de het een van in op aan te met voor bij uit om en of dat als ik je hij ze we er zich is",
    "ru": "в во на с со к ко о об у по за из от до для без под над при про и а но не ни",
}
# These help the guess, where languages share their function words or have few.
_OTHER_COMMON_WORDS = {
    "pt": "é não já foi há muito mais são também",
    "es": "es no ya fue hay muy más son una",
    "ru": "я ты он она мы вы они его ее мне меня что это как так все же бы был была то вот",
}
_OTHER_NAMES = {"fr": "French", "it": "Italian", "de": "German", "nl": "Dutch", "ru": "Russian"}
_SAMPLE = 20_000  # characters
_CLEAR_SHARE, _POOR_SHARE = 0.2, 0.06  # of common words; prose has 30 to 50%
_FEWEST_WORDS = 30


def function_words(language: str) -> list[str]:
    return _FUNCTION_WORDS.get(language.partition("-")[0], "").split()


def available_languages() -> dict[str, str]:
    """Names by code: the built-in ones, and then eSpeak NG's if it is installed."""
    others = {code: name for code, name in espeak.voices().items() if code.partition("-")[0] not in BUILT_IN}
    return BUILT_IN | {code: f"{name} (eSpeak NG)" for code, name in others.items()}


def built_in_code(language: str) -> str:
    """The code of a language that is given by its code, or by its name if it is built in."""
    code = language.strip().lower().replace("_", "-")
    return next((short for short, name in BUILT_IN.items() if name.lower() == code), code)


def known_language(language: str) -> str:
    """The code under which its rhythm can be read."""
    code = built_in_code(language)
    base = code.partition("-")[0]
    if base in BUILT_IN:
        return base
    if found := next((voice for voice in (code, base) if voice in espeak.voices()), None):
        return found
    if espeak.voices():
        raise InputError(f"There is no language with the code {language!r}. Give one such as pt, es, en, de or ru.")
    raise InputError(
        f"The language {language!r} is not built in. Choose pt, es or en, "
        "or install eSpeak NG's languages with: pip install '.[espeak]' in the project."
    )


def guess_language(documents: Sequence[Document]) -> str | None:
    """The language whose function words are commonest in a sample. If none stands out, the one that a file states.

    >>> guess_language([Document("a", text="The end of the day")]), guess_language([Document("b", text="xyz")])
    ('en', None)
    """
    stated = (document.metadata.get("language") for document in _some(documents))
    return evident_language(documents) or next(filter(None, stated), None)


def evident_language(documents: Sequence[Document]) -> str | None:
    """What the words alone say."""
    return _evident_in(_sample_text(documents))


@lru_cache(maxsize=1)  # choosing the encoder and choosing the language ask in turn
def _evident_in(text: str) -> str | None:
    return _evident(_words(text))


def misfit(documents: Sequence[Document], language: str) -> str | None:
    """Why the text does not seem to be in this language. None if it does, or if there is too little to tell by.

    >>> misfit([Document("a", text="It was the end of the day. " * 9)], "pt")
    'it looks like English'
    """
    words, code = _words(_sample_text(documents)), language.partition("-")[0]
    if len(words) < _FEWEST_WORDS or (evident := _evident(words)) == code:
        return None
    if evident and (code in _FUNCTION_WORDS or evident in BUILT_IN):
        return f"it looks like {language_name(evident)}"
    if code not in _FUNCTION_WORDS:
        return None
    if has_foreign_letters(words, code):
        return f"many of its words have letters that {language_name(code)} lacks"
    share = _common_share(Counter(map(str.lower, words)), code)
    return f"only {share:.0%} of its words are common words of {language_name(code)}" if share < _POOR_SHARE else None


def language_name(code: str) -> str:
    return {**BUILT_IN, **_OTHER_NAMES, **{key: each.name for key, each in NEIGHBOURS.items()}}.get(code, code)


def _some(documents: Sequence[Document]) -> Sequence[Document]:
    return documents[:: max(1, len(documents) // 200)]


def _sample_text(documents: Sequence[Document]) -> str:
    some = _some(documents)
    return " ".join(document.text[: _SAMPLE // len(some)] for document in some)


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", plain(text))


def _common_words(code: str) -> list[str]:
    return f"{_FUNCTION_WORDS[code]} {_OTHER_COMMON_WORDS.get(code, '')}".split()


def _common_share(counts: Counter[str], code: str) -> float:
    return sum(counts[word] for word in _common_words(code)) / max(counts.total(), 1)


def _evident(words: Sequence[str]) -> str | None:
    counts = Counter(map(str.lower, words))
    shares = {code: _common_share(counts, code) for code in _FUNCTION_WORDS}
    best, second = sorted(shares, key=shares.__getitem__, reverse=True)[:2]
    if shares[best] == shares[second] or shares[best] < _CLEAR_SHARE:
        return None
    return neighbour_of(best, counts) or (None if has_foreign_letters(words, best) else best)
