"""The languages that rhythm can be read in, their function words, and a guess at a text's language."""

import re
from collections import Counter
from collections.abc import Sequence

from vlmc_core.corpus.document import Document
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
_SAMPLE = 20_000  # characters


def function_words(language: str) -> list[str]:
    return _FUNCTION_WORDS.get(language.partition("-")[0], "").split()


def available_languages() -> dict[str, str]:
    """Names by code: the built-in ones, and then eSpeak NG's if it is installed."""
    others = {code: name for code, name in espeak.voices().items() if code.partition("-")[0] not in BUILT_IN}
    return BUILT_IN | {code: f"{name} (eSpeak NG)" for code, name in others.items()}


def known_language(language: str) -> str:
    """The code of a language that is given by its code, or by its name if it is built in."""
    code = language.strip().lower().replace("_", "-")
    code = next((short for short, name in BUILT_IN.items() if name.lower() == code), code)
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
    some = documents[:: max(1, len(documents) // 200)]
    sample = " ".join(document.text[: _SAMPLE // len(some)] for document in some)
    counts = Counter(re.findall(r"[^\W\d_]+", plain(sample).lower()))
    scores = {
        code: sum(counts[word] for word in f"{words} {_OTHER_COMMON_WORDS.get(code, '')}".split())
        for code, words in _FUNCTION_WORDS.items()
    }
    best, second = sorted(scores, key=scores.__getitem__, reverse=True)[:2]
    if scores[best] > scores[second] and scores[best] >= 0.2 * counts.total():
        return best
    return next(filter(None, (document.metadata.get("language") for document in some)), None)
