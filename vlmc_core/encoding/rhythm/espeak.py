"""Other languages, through the optional eSpeak NG. It is not safe under threads, so it runs in a process of its own."""

import json
import re
import subprocess
import sys
from collections.abc import Sequence
from functools import cache, partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from vlmc_core.encoding.rhythm.espeak_worker import Request
from vlmc_core.encoding.rhythm.language import Language, Pronunciation, syllables_in
from vlmc_core.errors import InputError

_WORKER = Path(__file__).with_name("espeak_worker.py")
_PATIENCE = 300  # seconds for one batch of words
_NUCLEUS = re.compile("[aeiouyæøœɐɑɒɔɘəɚɛɜɝɞɤɨɪɯɵɶʉʊʌʏᵻäãõũĩẽε\u0329]")
_SWITCH = re.compile(r"\([a-z-]+\)")  # eSpeak NG's note that it read a word in another language


@cache
def voices() -> dict[str, str]:
    """Names by code, in the order of the names. Empty without the extra."""
    if find_spec("espeakng_loader") is None:
        return {}
    return dict(sorted(_ask({}).items(), key=lambda voice: voice[1]))


def language(code: str) -> Language:
    return Language(code, partial(pronounce, code), batch=5_000)


def transcribe(code: str, words: Sequence[str]) -> list[list[str]]:
    """Each word's phonemes in IPA, with stress marks before vowels."""
    return [text.replace("_", " ").split() for text in _ask({"language": code, "words": list(words)})] if words else []


def is_nucleus(phoneme: str) -> bool:
    return bool(_NUCLEUS.search(_SWITCH.sub("", phoneme)))


def pronounce(code: str, words: Sequence[str]) -> list[Pronunciation]:
    pronunciations = []
    for word, phonemes in zip(words, transcribe(code, words), strict=True):
        nuclei = [phoneme for phoneme in phonemes if is_nucleus(phoneme)]
        if code == "ru" and word.lower() in ("в", "к", "с", "ж", "б"):  # alone, they would be read as letters
            nuclei = []
        stressed = [index for index, nucleus in enumerate(nuclei) if "ˈ" in nucleus]
        guessed = any(map(_SWITCH.search, phonemes)) or (len(nuclei) > 1 and not stressed)
        syllables = [(min(a, len(word)), min(b, len(word))) for a, b in syllables_in(word.lower(), len(nuclei))]
        pronunciations.append(Pronunciation(syllables, stressed[-1] if stressed else 0, guessed))
    return pronunciations


def _ask(request: Request) -> Any:
    try:
        # -P keeps this folder, whose file names are common ones, off the worker's import path.
        done = subprocess.run(
            [sys.executable, "-P", str(_WORKER)],
            input=json.dumps(request).encode(),
            capture_output=True,
            timeout=_PATIENCE,
            check=True,
        )
        return json.loads(done.stdout.splitlines()[-1])
    except (OSError, subprocess.SubprocessError, ValueError, IndexError):
        if not request:
            return {}
        raise InputError(
            f"eSpeak NG could not read this text as {request['language']!r}. Check the language, or choose another."
        ) from None
