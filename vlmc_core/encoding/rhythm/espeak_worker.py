"""Runs eSpeak NG for `espeak.py`: a JSON request on standard input, and the answer on standard output."""

import ctypes
import json
import os
import sys
from itertools import count, takewhile
from typing import Any, TypedDict

_SYNCHRONOUS, _UTF8 = 2, 1
_IPA_WITH_SEPARATOR = 2 | ord("_") << 8


class Request(TypedDict, total=False):
    """An empty one asks for the list of voices."""

    language: str
    words: list[str]


class _Phrasebook(ctypes.Structure):
    _fields_ = (("name", ctypes.c_char_p), ("languages", ctypes.c_char_p), ("identifier", ctypes.c_char_p))


def _answer(request: Request) -> Any:
    import espeakng_loader

    library = ctypes.CDLL(espeakng_loader.get_library_path())
    os.chdir(espeakng_loader.get_data_path())  # eSpeak cannot open a path with accents on Windows
    library.espeak_Initialize(_SYNCHRONOUS, 0, b".", 0)
    library.espeak_ListVoices.restype = ctypes.POINTER(ctypes.POINTER(_Phrasebook))
    library.espeak_TextToPhonemes.restype = ctypes.c_char_p
    listed = library.espeak_ListVoices(None)
    voices = {
        voice.contents.identifier.decode().replace("\\", "/").rpartition("/")[2].lower(): voice.contents.name.decode()
        for voice in takewhile(bool, (listed[index] for index in count()))
    }
    if not request:
        return voices
    if library.espeak_SetVoiceByName(voices[request["language"]].encode()) != 0:
        sys.exit(1)
    return [_transcribe(library, word) for word in request["words"]]


def _transcribe(library: ctypes.CDLL, word: str) -> str:
    text = word.encode(errors="replace")
    rest, clauses = ctypes.c_char_p(text), []
    while rest.value:
        clauses.append(library.espeak_TextToPhonemes(ctypes.byref(rest), _UTF8, _IPA_WITH_SEPARATOR) or b"")
    return b" ".join(clauses).decode(errors="replace")


if __name__ == "__main__":
    print("\n" + json.dumps(_answer(json.load(sys.stdin))))
