"""A text's language: guessing it from its function words, whether rhythm can be read in it, and its small letters."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import filterfalse
from typing import NamedTuple

from vlmc_core.corpus.document import Document, stored_like
from vlmc_core.encoding.rhythm import espeak
from vlmc_core.encoding.tokens import plain
from vlmc_core.errors import InputError

# Telling a language from those that share its function words, as Catalan shares el, la, de and que with Spanish.


class Neighbour(NamedTuple):
    name: str
    taken_for: str  # the codes of the languages
    words: str  # common in it, and rare in those


NEIGHBOURS = {
    "ca": Neighbour(
        "Catalan",
        "es pt fr",
        """i amb els però és més això dels als pel pels per seva seves seus meva vaig molt molta aquest aquesta també
        què quan fins hi ho havien tot tots són ja cap mai pot fer sense perquè després""",
    ),
    "gl": Neighbour(
        "Galician",
        "es pt",
        "unha unhas non xa moi máis tamén cando coa coas polo pola súa súas lle lles nunha dunha cun ata hai sen ou",
    ),
    "ast": Neighbour("Asturian", "es pt", "ye nun pa nel pol cola coles tamién esti yá dende hai ensin yera"),
    "oc": Neighbour("Occitan", "es pt fr it", "amb dins lei leis èra èran pus foguèt aquò aquel tanben sas dau dels"),
    "ro": Neighbour("Romanian", "es pt fr it", "și şi în cu să nu pe din că pentru fost sunt"),
    "la": Neighbour(
        "Latin", "es pt it en", "et est ad ut cum quod sed qui quae quam enim autem sunt esse ab atque nec etiam"
    ),
    "eo": Neighbour("Esperanto", "es pt fr it", "kaj estas estis ke kiu tiu ĉi ŝi ili kun sed pri ankaŭ"),
    "sco": Neighbour("Scots", "en", "tae wis frae fae nae wi hae ken oot aboot hoo thay wad maun whit"),
    "af": Neighbour("Afrikaans", "nl de en", "nie vir sy hy ek hulle sal baie jy ons word"),
    "sv": Neighbour("Swedish", "en de nl", "och att är på som för inte jag av ett det"),
    "da": Neighbour("Danish or Norwegian", "en de nl", "og på som til ikke jeg af av det har"),
    "uk": Neighbour("Ukrainian", "ru", "і й що це як він вона але від з та було є"),
    "bg": Neighbour("Bulgarian", "ru", "се е че са ще като това той тя беше във със"),
}
# Words of those lists that are common in one of the languages after all.
_SHARED = {"pt": {"és", "seus", "ou", "polo", "pola"}, "fr": {"mai", "pot", "fins", "fer", "nu"}}
_LETTERS = {
    "pt": "áàâãçéèêíìóòôõúùüïëẽĩũªº",
    "es": "áéíóúüïñçëöªº",
    "en": "éèëïæœ",
    "fr": "àâæçéèêëîïôœùûüÿ",
    "it": "àèéìíîòóùúïüªº",
    "de": "äöüßé",
    "nl": "áéèëíïóöúüĳ",
}
_FOREIGN = {code: re.compile(f"[^a-zſﬀ-ﬆ{letters}]") for code, letters in _LETTERS.items()}
_MIN_SHARE = 0.035  # of the running words
_MIN_FOREIGN = 0.08  # more than quotations from another language bring
_MIN_KINDS = 3  # so that one name or quotation decides nothing


def neighbour_of(language: str, counts: Counter[str]) -> str | None:
    """The language that a text is really in, if it only resembles this one."""
    hits = {}
    for code, neighbour in NEIGHBOURS.items():
        found = (set(neighbour.words.split()) - _SHARED.get(language, set())) & counts.keys()
        if language in neighbour.taken_for.split() and len(found) >= _MIN_KINDS:
            hits[code] = sum(counts[word] for word in found)
    best = max(hits, key=hits.__getitem__, default=None)
    return best if best and hits[best] >= _MIN_SHARE * counts.total() else None


def has_foreign_letters(words: Sequence[str], language: str) -> bool:
    """Whether many words have Latin letters that the language lacks. Names and other scripts are quoted, and pass."""
    if language not in _FOREIGN:
        return False
    marked = filterfalse(str.isascii, words)
    foreign = [word for word in marked if word.islower() and min(word) <= "z" and _FOREIGN[language].search(word)]
    return len(set(foreign)) >= _MIN_KINDS and len(foreign) >= _MIN_FOREIGN * len(words)


# The languages that are known by their function words.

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
NAMES = {**BUILT_IN, "fr": "French", "it": "Italian", "de": "German", "nl": "Dutch", "ru": "Russian"}
_SAMPLE = 20_000  # characters
_CLEAR_SHARE, _POOR_SHARE = 0.2, 0.06  # of common words; prose has 30 to 50%
_MIN_WORDS = 30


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
        'or install eSpeak NG\'s languages with: pip install ".[espeak]" in the project.'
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
    if len(words) < _MIN_WORDS or (evident := _evident(words)) == code:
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
    return {**NAMES, **{key: each.name for key, each in NEIGHBOURS.items()}}.get(code, code)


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


# Small letters, as the text's language makes them.

TURKIC = ("tr", "az", "tur", "aze", "crh", "gag", "turkish", "azerbaijani")

_ENOUGH = 500  # characters; a shorter document may lack ı by chance
_DOTLESS_SHARE = 0.1  # of all kinds of i; Turkish has over 30%
_FINAL_SIGMA = re.compile(r"(?<=[^\W\d_])Σ(?![^\W\d_])")


def lower(text: str, *, turkic: bool = False) -> str:
    """
    >>> lower("Işık İki", turkic=True), lower("It İzmir")
    ('ışık iki', 'it izmir')
    """
    return (_special_capitals(text, turkic) if turkic or not text.isascii() else text).lower()


def ready_to_lower(documents: Sequence[Document], casing: str) -> list[Document]:
    """The documents, with those capitals made small that `str.lower` gets wrong. Every character keeps its place."""
    if casing == "auto":
        counts = [_kinds_of_i(document.text) for document in documents]
        overall = _is_turkic(sum(own for own, _ in counts), sum(every for _, every in counts))
        turkic = [
            _is_turkic(*own)
            or (overall and document.text_length < _ENOUGH and evident_language([document]) != "en")
            or is_turkic(document.metadata.get("language", ""))
            for document, own in zip(documents, counts, strict=True)
        ]
    else:
        turkic = [casing == "turkish"] * len(documents)
    return list(map(_ready, documents, turkic))


def _ready(document: Document, turkic: bool) -> Document:
    text = document.text
    ready = _special_capitals(text, turkic)
    return document if ready == text else stored_like(document, replace(document.in_memory(), text=ready))


def is_turkic(language: str) -> bool:
    return re.split("[-_]", language.strip().lower())[0] in TURKIC


def _kinds_of_i(text: str) -> tuple[int, int]:
    """How many are dotless, and how many there are in all."""
    return (dotless := text.count("ı")), dotless + text.count("i")


def _is_turkic(own: int, every: int) -> bool:
    return own >= max(2, _DOTLESS_SHARE * every)


def _special_capitals(text: str, turkic: bool) -> str:
    text = text.replace("İ", "i").replace("I\u0307", "i\u2060")  # the joiner holds the dot's place, and is no letter
    if "Σ" in text:
        text = _FINAL_SIGMA.sub("ς", text)
    return text.replace("I", "ı") if turkic else text
