"""Running text: telling it from symbols, and dividing it into documents."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping

from vlmc_core.corpus.document import Document
from vlmc_core.corpus.readers.file import File
from vlmc_core.corpus.readers.symbols import SAMPLE, WORD, detect_separator

_PUNCTUATED_WORD = re.compile(r"[^\W\d_]{2}[.,;:!?…।؟،][\"”’»)]*$")
_UNSPACED = re.compile("[\u0e00-\u0fff\u1000-\u109f\u1780-\u17ff\u3040-\u9fff]")  # Thai to Khmer, kana and Han
_INVISIBLE = re.compile("[\xad\u200b\u2060]")


def read_text(file: File) -> list[Document]:
    return prose_documents(file, file.text)


def prose_documents(file: File, text: str, metadata: Mapping[str, str] | None = None) -> list[Document]:
    """The text as one document, or one for each paragraph or line."""
    split = file.choose("split", ["file", "paragraph", "line", ">"], "file")
    pieces = [text] if split == "file" else re.split({"paragraph": r"\n\s*\n", "line": "\n", ">": ">"}[split], text)
    texts = [tidy(piece) for piece in pieces if piece.strip()]
    names = file.document_names(len(texts))
    return [Document(name, metadata or {}, text) for name, text in zip(names, texts, strict=True)]


def tidy(text: str) -> str:
    """Composed, without soft hyphens, and with nothing on its blank lines."""
    text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text.replace("\xad\n", "")))
    return re.sub(r"\n[^\S\n]+(?=\n)", "\n", text).strip()


def looks_like_prose(text: str) -> bool:
    """Whether this is language, in which many words occur only once, and not a sequence over a small alphabet.

    >>> [looks_like_prose(text) for text in ("It's late.", "the cat sat on a mat", "DET NOUN VERB .", "ab ba ab ba")]
    [True, True, False, False]
    """
    sample = _without_refrains(text.lstrip()[:SAMPLE])
    tokens = sample.split()
    unspaced = _UNSPACED.findall(sample)
    if len(unspaced) > len(sample) / 4 and (re.search("[。，、！？]", sample) or len(set(unspaced)) > 30):
        return True
    if len(tokens) < 2 or len(tokens) == len(sample.strip().split("\n")):
        return False
    # Vowel signs are not letters, yet most Indic words are half made of them.
    words = Counter(
        token for token in tokens if len(token) < 30 and (WORD.search(token) or re.search("[\u0900-\u0dff].", token))
    )
    if words.total() < len(tokens) / 2 or sum(count == 1 for count in words.values()) <= len(words) / 3:
        return False
    punctuated = any(_PUNCTUATED_WORD.search(word) for word in words)
    if detect_separator(sample) == "comma" and not re.search(r"[^\W\d_]{2}[.!?](\s|$)", sample):
        return False
    coded = sum(count for word, count in words.items() if word.isupper() or re.search(r"[\d_=|]", word))
    if coded > words.total() / 2:
        return punctuated and len(words) > words.total() / 5
    return punctuated or len(words) > 60 or (len(words) > 0.7 * words.total() and max(map(len, words)) > 2)


def _without_refrains(sample: str) -> str:
    """Each sentence once, where most are repeats. A text that was pasted many times has no word that occurs once."""
    sentences = re.split(r"(?<=[^\W\d_]{2}[.!?])\s+", sample)
    distinct = dict.fromkeys(sentences)
    repeated = len(distinct) <= len(sentences) / 2 and len(sample.split()) >= 3 * len(sentences)
    return " ".join(distinct) if repeated else sample
