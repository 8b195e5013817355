"""The header and the licence that Project Gutenberg puts around a book."""

import re

from vlmc_core.corpus.readers.file import File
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
        file.note(f"Project Gutenberg's header and licence were left out ({plural(dropped, 'word')}).")
    if books:
        file.leave_out(len(" ".join(_PICTURE.findall(body)).split()), "word", "in the captions of pictures")
        body = _PICTURE.sub("", body)
    about = {name.lower(): value.strip() for name, value in _FIELD.findall(header)} if len(books) == 1 else {}
    about["language"] = _LANGUAGES.get(about.get("language", ""), "")
    return body, {name: value for name, value in about.items() if value}
