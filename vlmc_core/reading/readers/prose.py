"""Running text: telling it from symbols, removing Project Gutenberg's licence, and dividing it into documents."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from vlmc_core.corpus.document import Document
from vlmc_core.reading.file import File
from vlmc_core.reading.readers.symbols import SAMPLE, WORD, detect_separator
from vlmc_core.reading.readers.typography import has_old_forms, rejoined, single_spaced, tidy
from vlmc_core.wording import plural

_START = re.compile(
    r"^[ \t]*(?:\*{3} ?START OF (?:THE |THIS )?(?:COPYRIGHTED )?PROJECT GUTENBERG(?:[^*]{0,300}\*{3}|.*)"
    r"|\*END\*? ?THE SMALL PRINT.*)",
    re.I | re.M,
)
_END = re.compile(r"^[ \t]*(?:\*{3} ?)?END OF (?:THE |THIS )?(?:COPYRIGHTED )?PROJECT GUTENBERG", re.I | re.M)
_CREDIT = re.compile(
    r"\s*(?:(?:This )?e-?(?:text|book) (?:was )?)?(?:produced|prepared|transcribed) by (?:.+\n){1,6}\n", re.I
)
_PICTURE = re.compile(r"\[Illustration\b[^\[\]]{0,1000}\]")
_FIELD = re.compile(r"^(Title|Author|Language): *(.+)", re.M)
_LANGUAGES = {
    **{"English": "en", "Portuguese": "pt", "Spanish": "es", "French": "fr", "German": "de", "Italian": "it"},
    **{"Dutch": "nl", "Finnish": "fi", "Swedish": "sv", "Catalan": "ca", "Latin": "la", "Russian": "ru"},
}


def without_gutenberg(file: File, text: str) -> tuple[str, dict[str, str]]:
    """The book or books alone, and what the header says of a single one."""
    edges = text[:40_000] + text[-40_000:]
    if "Gutenberg" not in edges and "GUTENBERG" not in edges:
        return text, {}
    header, *books = _START.split(text)
    bodies = [_END.split(book, maxsplit=1)[0] for book in books or [header]]
    body = "\n\n".join(each[credit.end() :] if (credit := _CREDIT.match(each)) else each for each in bodies)
    if dropped := len(text.split()) - len(body.split()):
        file.leave_out(dropped, "word", "in Project Gutenberg's header and licence")
        file.note(
            "gutenberg_licence", f"Project Gutenberg's header and licence were left out ({plural(dropped, 'word')})."
        )
    if books:
        file.leave_out(len(" ".join(_PICTURE.findall(body)).split()), "word", "in the captions of pictures")
        body = _PICTURE.sub("", body)
    about = {name.lower(): value.strip() for name, value in _FIELD.findall(header)} if len(books) == 1 else {}
    about["language"] = _LANGUAGES.get(about.get("language", ""), "")
    return body, {name: value for name, value in about.items() if value}


CHAPTER = "\n\n\x1e\n\n"

_DIVIDERS = {"chapter": "\x1e", "paragraph": r"\n\s*\n", "line": "\n", ">": ">"}
_PUNCTUATED_WORD = re.compile(r"[^\W\d_]{2}[.,;:!?…।؟،][\"”’»)]*$")
# Vowel signs are not letters, yet most Indic words are half made of them.
_WORD_OR_INDIC = re.compile(f"{WORD.pattern}|[\u0900-\u0dff].")
_CODED = re.compile(r"[\d_=|]")
_UNSPACED = re.compile("[\u0e00-\u0fff\u1000-\u109f\u1780-\u17ff\u3040-\u9fff]")  # Thai to Khmer, kana and Han


def read_text(file: File) -> list[Document]:
    return prose_documents(file, file.text)


def prose_documents(
    file: File,
    text: str,
    metadata: Mapping[str, str] | None = None,
    *,
    has_chapters: bool = False,
    wrapped: bool = True,
    more_splits: Sequence[str] = (),
) -> list[Document]:
    """The text as one document, or one for each paragraph or line. Only `wrapped` text has divided words."""
    split = file.choose("split", prose_splits(has_chapters, more_splits), "file")
    text, about = without_gutenberg(file, text)
    about |= {name: value for name, value in (metadata or {}).items() if value}
    if wrapped and split in ("file", "chapter"):
        spaced, text = text, CHAPTER.join(map(single_spaced, text.split(CHAPTER)))
        if text != spaced:
            file.note("double_spaced", "a blank line follows each of its lines, and was not taken to end a sentence.")
    if has_chapters and split != "chapter":
        text = "\n\n".join(filter(None, map(str.strip, text.split(CHAPTER))))
    pieces = [text] if split == "file" else re.split(_DIVIDERS[split], text)
    texts = [piece for piece in pieces if piece.strip()]
    texts = whole_words(file, texts) if wrapped else list(map(tidy, texts))
    return [Document(name, about, text) for name, text in zip(file.document_names(len(texts)), texts, strict=True)]


def prose_splits(has_chapters: bool, more: Sequence[str]) -> list[str]:
    return ["file", *more, *["chapter"] * has_chapters, "paragraph", "line", ">"]


def whole_words(file: File, texts: list[str]) -> list[str]:
    """The texts, tidied, and with the words that a line end divides joined."""
    if any(map(has_old_forms, texts)):
        file.note("old_letters", "old forms of letters, such as the long ſ, were read as today's.")
    mended = [rejoined(tidy(text)) for text in texts]
    if count := sum(count for _, count in mended):
        file.note("words_rejoined", f"joined {plural(count, 'word')} that a hyphen divides at a line's end.")
    return [text for text, _ in mended]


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
    kinds = Counter(tokens).items()
    words = Counter({kind: count for kind, count in kinds if len(kind) < 30 and _WORD_OR_INDIC.search(kind)})
    if words.total() < len(tokens) / 2 or sum(count == 1 for count in words.values()) <= len(words) / 3:
        return False
    punctuated = any(_PUNCTUATED_WORD.search(word) for word in words)
    if detect_separator(sample) == "comma" and not re.search(r"[^\W\d_]{2}[.!?](\s|$)", sample):
        return False
    coded = sum(count for word, count in words.items() if word.isupper() or _CODED.search(word))
    if coded > words.total() / 2:
        return punctuated and len(words) > words.total() / 5
    return punctuated or len(words) > 60 or (len(words) > 0.7 * words.total() and max(map(len, words)) > 2)


def _without_refrains(sample: str) -> str:
    """Each sentence once, where most are repeats. A text that was pasted many times has no word that occurs once."""
    sentences = re.split(r"\s(?<=[^\W\d_]{2}[.!?]\s)\s*", sample)
    distinct = dict.fromkeys(sentences)
    repeated = len(distinct) <= len(sentences) / 2 and len(sample.split()) >= 3 * len(sentences)
    return " ".join(distinct) if repeated else sample
