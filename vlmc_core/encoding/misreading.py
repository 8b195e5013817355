"""Signs that what was encoded is not the text that its owner meant.

It looks at a sample, so that it takes a small part of the time of reading.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Document
from vlmc_core.encoding.languages import NAMES, function_words
from vlmc_core.encoding.options import encoder_of
from vlmc_core.notices import MISREAD, Notice, with_notices
from vlmc_core.wording import listing, plural, shorten

_MAX_FILES = 120  # that are looked at, evenly spread
_SAMPLE = 60_000  # characters of all the files together
_WINDOWS, _NARROWEST, _WIDEST = 4, 200, 1_500  # places in each file, and characters at each
_EDGE = 3_000  # characters at each end of a document, where boilerplate stands
_MUCH_LOST = 0.1
_MUCH_REPEATED = 0.1
_MUCH_MEASURED = 0.25  # of the symbols
_MIN_MEASURES, _MANY_MEASURES = 5, 1_000  # different ones
_MEASURE = re.compile(r"-?\d+[.,]\d+|\d{4,}|\d\d?(?::\d\d){1,2}(?:[.,]\d+)?")
_MIN_WORDS = 60  # to judge a language by


class _Sign(NamedTuple):
    what: str
    marks: str  # it cannot occur without one of these
    pattern: re.Pattern[str]
    share: float  # of the characters, from which it is much
    remedy: str


_SIGNS = (
    _Sign(
        "time codes",
        ":",
        re.compile(r"\d\d?:\d\d(?::\d\d)?(?:[.,]\d+)?"),
        0.06,
        "Remove them, or read it as subtitles",
    ),
    _Sign(
        "markup",
        "<&\\{[",
        re.compile(
            r"</?[A-Za-z][\w:-]*(?: [^<>\n]{0,200})?/?>|&#?\w{2,8};|\\[A-Za-z]{2,}(?:\{[^{}\n]{0,80}\})?"
            r"|\{\{[^{}\n]{1,200}\}\}|\[\[[^\[\]\n]{1,200}\]\]|\]\(http[^)\s]{1,200}\)"
        ),
        0.05,
        "Remove it, or read it in its own format",
    ),
    _Sign(
        "tags on words",
        "/_|\t",
        re.compile(r"[/_|\t](?:[A-Z][A-Z\d$+-]{0,7}|(?<=[a-z][/_|])[a-z]{1,4})(?!\S)"),
        0.1,
        "Remove them, or read it as tagged text",
    ),
    _Sign("the labels of parse trees", "(", re.compile(r"\([A-Z][A-Z\d$=-]{0,15}(?= )"), 0.12, "Keep only the words"),
    _Sign(
        "a transcriber's marks",
        "(:",
        re.compile(r"\(\([^()\n]{1,80}\)\)|\(\d*\.\d*\)|[a-z]::+[a-z]*"),
        0.04,
        "Remove them",
    ),
    _Sign("web addresses", "/", re.compile(r"https?://\S+"), 0.25, "Remove them"),
    _Sign("digits", "0123456789", re.compile(r"[0-9][0-9.,]*"), 0.15, "Check that it is running text"),
)


def with_misreading_notices(corpus: Corpus) -> Corpus:
    """The corpus, with the notices of misreading that its own documents and encoder call for in place of any others."""
    notices = (*_misreadings(corpus), *(notice for notice in corpus.notices if notice.code != MISREAD))
    return corpus if notices == corpus.notices else with_notices(corpus, notices)


def _misread(start: str, example: str = "", end: str = "") -> Notice:
    """The `example` quotes the user's text, so a report without text leaves it out."""
    unquoted = f"Possibly misread: {start}{end}"
    return Notice(MISREAD, f"Possibly misread: {start}{example}{end}", "serious", unquoted if example else None)


def _misreadings(corpus: Corpus) -> Iterator[Notice]:
    yield from _losses(corpus.documents)
    encoder = encoder_of(corpus.encoder)
    if encoder.copies_labels:
        yield from _measures(corpus)
    if encoder.needs != "text":
        return
    samples = _samples(corpus.documents)
    found: dict[_Sign, dict[str, tuple[float, str]]] = {}
    for name, sample in samples.items():
        if seen := _first_sign(sample):
            found.setdefault(seen[0], {})[name] = seen[1:]
    for sign, files in found.items():
        share = sum(share for share, _ in files.values()) / len(files)
        example = shorten(next(iter(files.values()))[1].strip(), 30)
        yield _misread(
            f"about {share:.0%} of the text of {listing(list(files), 3)} is {sign.what}",
            f", such as {example!r},",
            f" and was encoded with the words. {sign.remedy}.",
        )
    yield from _boilerplate(corpus)
    explained = {name for files in found.values() for name in files}
    language = str(corpus.encoder.get("language") or "").partition("-")[0]
    if encoder.stress and language in NAMES:
        yield from _other_language({name: text for name, text in samples.items() if name not in explained}, language)


def _losses(documents: Sequence[Document]) -> Iterator[Notice]:
    intakes = {id(each.intake): each.intake for each in documents if each.intake and each.intake.left_out}
    losses = {}
    for intake in intakes.values():
        lost = [each for each in intake.left_out if each.lost]
        if intake.found and lost and (amount := sum(each.amount for each in lost)) >= _MUCH_LOST * intake.found[0]:
            losses[f"{amount:,} of the {plural(*intake.found)} of {intake.path.rpartition('/')[2]}"] = lost[0].reason
    if losses:
        reason = next(iter(losses.values()))
        yield _misread(f"{listing(list(losses), 3)} were left out ({reason}). Check how it was read.")


def _measures(corpus: Corpus) -> Iterator[Notice]:
    """Many different long numbers, as a list of timed labels gives when its format is not known."""
    codes = [code for code, symbol in enumerate(corpus.alphabet) if _MEASURE.fullmatch(symbol)]
    count = int(corpus.frequencies[codes].sum()) if len(codes) >= _MIN_MEASURES else 0
    if count >= _MUCH_MEASURED * len(corpus) and len(codes) >= min(count / 3, _MANY_MEASURES):
        yield _misread(
            f"{count / len(corpus):.0%} of the symbols of {corpus.name} look like times or measures",
            f", such as {corpus.alphabet[codes[-1]]!r}",
            ". Keep only the labels, or put the numbers into a few classes.",
        )


def _samples(documents: Sequence[Document]) -> dict[str, str]:
    """Some text from each file, taken at even steps through it."""
    files: dict[tuple[str, str], list[Document]] = {}
    for document in documents[:: max(len(documents) // 5_000, 1)]:
        if document.text_length:
            about = document.metadata
            files.setdefault((about.get("folder", ""), about.get("file") or document.name), []).append(document)
    chosen = list(files.items())[:: -(-len(files) // _MAX_FILES) or 1]
    width = min(max(_SAMPLE // (_WINDOWS * len(chosen) or 1), _NARROWEST), _WIDEST)
    names = Counter(name for _, name in files)
    return {f"{folder}/{name}" if names[name] > 1 else name: _sample(own, width) for (folder, name), own in chosen}


def _sample(documents: Sequence[Document], width: int) -> str:
    texts = [each.text for each in documents[:: max(len(documents) // 40, 1)]]
    if len(documents) > _WINDOWS:
        width = max(width * _WINDOWS // len(texts), 60)
        return "\n".join(text[max((len(text) - width) // 2, 0) :][:width] for text in texts)
    text = "\n".join(texts)
    if len(text) <= _WINDOWS * width:
        return text
    starts = ((len(text) - width) * (2 * step + 1) // (2 * _WINDOWS) for step in range(_WINDOWS))
    return "\n".join(text[start : start + width] for start in starts)


def _first_sign(sample: str) -> tuple[_Sign, float, str] | None:
    for sign in _SIGNS:
        if any(mark in sample for mark in sign.marks) and len(found := sign.pattern.findall(sample)) >= 4:
            share = sum(map(len, found)) / len(sample)
            if share >= sign.share:
                return sign, share, found[len(found) // 2]
    return None


def _boilerplate(corpus: Corpus) -> Iterator[Notice]:
    """Long lines that stand near the start or the end of many documents."""
    ends: dict[str, tuple[Document, Document, int]] = {}  # by source, so that cutting a text changes nothing
    for each in corpus.documents[:20_000]:
        name = each.metadata.get("source", "") if "piece" in each.metadata else str(id(each))
        first, _, length = ends.get(name, (each, each, 0))
        ends[name] = (first, each, length + each.text_length)
    texts = [own for own in ends.values() if own[2]][:: -(-len(ends) // _MAX_FILES)]
    edges = [set(f"{first.text[:_EDGE]}\n{last.text[-_EDGE:]}".split("\n")) for first, last, _ in texts]
    counts = Counter(line for lines in edges for line in lines if len(line) >= 30)
    repeated = {line for line, count in counts.items() if count >= max(min(3, len(texts)), 2, len(texts) / 4)}
    sizes = [(sum(map(len, lines & repeated)), length) for lines, (*_, length) in zip(edges, texts, strict=True)]
    # Much of a short document, or so much at a long one's ends that it goes on beyond what is looked at.
    shares = [size / length for size, length in sizes if size >= min(_MUCH_REPEATED * length, _EDGE / 2)]
    if len(shares) >= max(2, len(texts) / 4):
        example = shorten(max(sorted(repeated), key=counts.__getitem__).strip(), 50)
        yield _misread(
            "the same lines",
            f", such as {example!r},",
            f" recur in {len(shares) / len(texts):.0%} of the documents, "
            "which makes them look alike. Remove headers, licences and copies.",
        )


def _other_language(samples: dict[str, str], language: str) -> Iterator[Notice]:
    """Files in which the language's commonest words are rare, or far rarer than another language's."""
    common = {code: frozenset(function_words(code)) for code in NAMES}
    misfits: dict[str, str] = {}
    for name, sample in samples.items():
        words = sample.lower().split()
        own = sum(map(common[language].__contains__, words))
        if len(words) < _MIN_WORDS / 3 or own >= 0.25 * len(words):
            continue
        hits = {code: sum(map(known.__contains__, words)) for code, known in common.items()}
        best = max(hits, key=hits.__getitem__)
        if hits[best] >= max(1.5 * own, own + 6, 0.15 * len(words)):
            misfits[name] = best
        elif len(words) >= _MIN_WORDS and own < 0.06 * len(words):
            misfits[name] = ""
    if misfits:
        likely = set(misfits.values())
        like = f", and more like {NAMES[likely.pop()]}" if len(likely) == 1 and "" not in likely else ""
        yield _misread(
            f"the text of {listing(list(misfits), 3)} looks little like {NAMES[language]}{like}, "
            f"but was given the stresses of {NAMES[language]}. Check the language."
        )
