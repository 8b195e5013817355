"""Telling a language from those that share its function words, as Catalan shares el, la, de and que with Spanish."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import filterfalse
from typing import NamedTuple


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
_LEAST_SHARE = 0.035  # of the running words
_LEAST_FOREIGN = 0.08  # more than quotations from another language bring
_LEAST_KINDS = 3  # so that one name or quotation decides nothing


def neighbour_of(language: str, counts: Counter[str]) -> str | None:
    """The language that a text is really in, if it only resembles this one."""
    hits = {}
    for code, neighbour in NEIGHBOURS.items():
        found = (set(neighbour.words.split()) - _SHARED.get(language, set())) & counts.keys()
        if language in neighbour.taken_for.split() and len(found) >= _LEAST_KINDS:
            hits[code] = sum(counts[word] for word in found)
    best = max(hits, key=hits.__getitem__, default=None)
    return best if best and hits[best] >= _LEAST_SHARE * counts.total() else None


def has_foreign_letters(words: Sequence[str], language: str) -> bool:
    """Whether many words have Latin letters that the language lacks. Names and other scripts are quoted, and pass."""
    if language not in _FOREIGN:
        return False
    marked = filterfalse(str.isascii, words)
    foreign = [word for word in marked if word.islower() and min(word) <= "z" and _FOREIGN[language].search(word)]
    return len(set(foreign)) >= _LEAST_KINDS and len(foreign) >= _LEAST_FOREIGN * len(words)
