"""What taggers write: `word/TAG` in running text, or a token a line, as in vertical files and TreeTagger's output."""

import html
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from vlmc_core.corpus.corpus import distinct_names
from vlmc_core.corpus.document import Document
from vlmc_core.reading.file import File
from vlmc_core.reading.readers.cells import with_tabs
from vlmc_core.reading.readers.prose import looks_like_prose
from vlmc_core.reading.readers.tokens import CLOSERS, Sentence, token_document

_SAMPLE = 5_000  # characters
_MAX_COLUMNS = 50
_ELEMENT = re.compile(r"<(/?)([A-Za-z_][\w.:-]*)(\s[^<>]*?)?(/?)>|<[?!].*>")
_ATTRIBUTE = re.compile(r"""(?<![\w.-])([\w.-]+)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s"']+))""")
_DECLARED = re.compile(r"<!-- #vrt positional-attributes: ([^>]*?) *-->")
_TAG = re.compile(r"[^\s\d][^\s]{0,39}")
_CHUNK = re.compile(r"O|[BIES]-\S+")
_MARKUP = re.compile(r"(?<!\S)</?[A-Za-z]\w*(?: [^<>\n]*)?>|</\w+>")
_NEW_DOCUMENT = "-DOCSTART-"  # in the files of the CoNLL shared tasks
_COLUMN_NAMES = {"pos", "tag", "upos", "xpos", "postag", "pos_tag", "lemma", "label", "state", "symbol", "code"}
_DOCUMENTS = ("text", "doc", "document", "article", "file")
_SENTENCE_EDGES = {"s", "sentence", "p", "paragraph", "u", "head"}
_STOPS = {".", "!", "?", "。", "！", "？", "।", "؟"}
_PRINTED = {"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}", "``": "“", "''": "”"}
_LEANING = CLOSERS | {mark.replace("'", own) for mark in ("n't", "'s", "'re", "'ll", "'ve", "'d", "'m") for own in "'’"}

Token = list[str]  # the form first


@dataclass
class _Text:
    about: dict[str, str] = field(default_factory=dict)
    own: dict[str, str] = field(default_factory=dict)  # without what the elements around it say
    sentences: list[list[Token]] = field(default_factory=lambda: [[]])
    glued: set[int] = field(default_factory=set)  # the ids of the tokens that no space follows

    def end_sentence(self) -> None:
        if self.sentences[-1]:
            self.sentences.append([])


def looks_like_tagged(head: str) -> bool:
    if all(head.count(mark, 0, _SAMPLE) < 3 for mark in "/_|"):
        return False
    pieces = _MARKUP.sub(" ", head[:_SAMPLE]).split()
    mark = _mark(pieces)
    if sum(mark in piece[1:-1] for piece in pieces) < 0.75 * len(pieces) or len(pieces) < 3:
        return False
    return _are_tagged_words([token for token in _divided(pieces, mark) if len(token) > 1])


def looks_like_vertical(head: str) -> bool:
    head = with_tabs("\n".join(head[:_SAMPLE].split("\n")[:200]))
    lines = [line for line in map(str.strip, head.split("\n")) if line and not line.startswith(_NEW_DOCUMENT)]
    own = [line for line in lines if line[0] != "<" or not _ELEMENT.fullmatch(line)]
    if "\t" not in head and _are_tagged_words([line.split() for line in own], spaced=True):
        return True
    tokens = [[cell.strip() for cell in line.split("\t")] for line in own]
    if not tokens or len(tokens) == len(lines):
        return _are_tagged_words(tokens)
    if sum(" " in token[0] or bool(re.search("<.*>", token[0])) for token in tokens) > len(tokens) / 10:
        return False
    tabbed = sum(len(token) > 1 for token in tokens) > 0.8 * len(tokens)
    return tabbed or (len(tokens) > len(lines) / 2 and any(re.match(r"<s[ >]", line) for line in lines))


def read_tagged(file: File) -> list[Document]:
    split = file.choose("split", ["file", "sentence"], "file")
    source, elements = _MARKUP.subn(lambda found: "\n\n" if found[0] == "</s>" else " ", file.text)
    if elements:
        file.note("markup_left_out", "the markup between its words, such as <s>, was left out.")
    mark = _mark(source[:_SAMPLE].split())
    lines = [line.split() for line in source.split("\n")]
    tokens = iter(_divided([piece for line in lines for piece in line], mark))
    rows = [[next(tokens) for _ in line] for line in lines]
    full = [row for row in rows if row]
    stops = sum(token[0] in _STOPS for row in full for token in row)
    by_line = not stops or sum(row[-1][0] in _STOPS | CLOSERS for row in full) > len(full) / 2  # or else it is wrapped
    text = _Text()
    for row in rows:
        kept = [token for token in row if len(token) > 1 or any(map(str.isalnum, token[0]))]
        file.leave_out(len(row) - len(kept), "token", "with no letter and no tag")
        text.sentences[-1] += kept
        if by_line or not row:
            text.end_sentence()
    file.count(sum(map(len, rows)), "token")
    text.sentences = [part for sentence in text.sentences for part in _at_stops(sentence)]
    return _documents(file, [text], split, None)


def read_vertical(file: File) -> list[Document]:
    split = file.choose("split", ["document", "sentence", "file"], "document")
    source = with_tabs(file.text)
    delimiter, escaped = "\t" if "\t" in source else None, "&" in source and "</" in source
    texts, around = [_Text()], dict[str, _Text]()  # the open elements, the outermost first
    text = texts[0]
    for line in map(str.strip, source.split("\n")):
        if not line:
            text.end_sentence()
        elif line.startswith(_NEW_DOCUMENT):
            texts += [_Text()] * (split != "file")
            text = texts[-1]
        elif line[0] != "<" or not (element := _ELEMENT.fullmatch(line)):
            cells = (html.unescape(line) if escaped and ";" in line else line).split(delimiter, _MAX_COLUMNS)
            text.sentences[-1].append([cell.strip() for cell in cells])
        elif element[2] == "g":
            text.glued.update(map(id, text.sentences[-1][-1:]))
        elif element[2] in _SENTENCE_EDGES or (element[2] in _DOCUMENTS and split == "file"):
            text.end_sentence()
        elif element[2] and (element[2] in _DOCUMENTS or not element[4]):
            _enter_or_leave(around, element)
            if element[2] in _DOCUMENTS:
                text.end_sentence()
                text = next((around[name] for name in reversed(around) if name in _DOCUMENTS), None) or _Text()
                texts.append(text)
    texts = list({id(each): each for each in texts}.values())
    if not re.search(r"<s(?:entence)?[ >]", source):
        for text in texts:
            text.sentences = [part for sentence in text.sentences for part in _at_stops(sentence)]
    file.count(sum(len(sentence) for text in texts for sentence in text.sentences), "token")
    declared = _DECLARED.search(source[:_SAMPLE])
    return _documents(file, texts, split, ["form", *declared[1].replace("/", "").split()[1:]] if declared else None)


def _enter_or_leave(around: dict[str, _Text], element: re.Match[str]) -> None:
    """An element has its own attributes and those around it. One that is left open ends where its like begins."""
    name = element[2]
    if name in around and name not in _DOCUMENTS:
        del around[name]  # such elements may overlap documents
    while name in around:
        around.popitem()
    if not element[1] and len(around) < _MAX_COLUMNS:
        own = _attributes(element[3])
        outer = {
            key: value
            for tag, text in around.items()
            for key, value in text.own.items()
            if key != "id" or tag in _DOCUMENTS
        }
        around[name] = _Text(outer | own, own)


def _attributes(written: str | None) -> dict[str, str]:
    found = {name: html.unescape("".join(value)) for name, *value in _ATTRIBUTE.findall(written or "")}
    return {"tier (attribute)" if name == "tier" else name: value for name, value in found.items() if value}


def _mark(pieces: list[str]) -> str:
    """What stands between a word and its tag."""
    return max("/_|", key=lambda mark: sum(mark in piece[1:-1] for piece in pieces[:200]))


def _divided(pieces: list[str], mark: str) -> list[Token]:
    """From the right, as a word may hold the mark: 1/2/CD. Where nearly all have two, there is a lemma too."""
    cuts = 1 + (sum(piece.count(mark) > 1 for piece in pieces[:200]) > 0.9 * len(pieces[:200]))
    tokens = (piece.rsplit(mark, cuts) for piece in pieces)
    return [
        [token[0].replace("\\/", "/"), *token[1:]] if token[0] else [piece]
        for token, piece in zip(tokens, pieces, strict=True)
    ]


def _roles(tokens: Sequence[Token]) -> tuple[int | None, int | None]:
    """The columns of the tags and of the lemmas. A lemma mostly starts as its word does."""
    words = [token for token in tokens if token[0][:1].isalpha()] or tokens
    tag = lemma = None
    for index in range(1, max(map(len, tokens))):
        pairs = [(token[0], token[index]) for token in words if index < len(token) and token[index]]
        known = [(form, cell) for form, cell in pairs if cell != "<unknown>"]
        if sum(form[:2].lower() == cell[:2].lower() for form, cell in known) > 0.5 * len(known):
            lemma = lemma or index
        elif pairs and sum(bool(_TAG.fullmatch(cell)) for _, cell in pairs) > 0.9 * len(pairs):
            tag = tag or index
    return tag, lemma


def _are_tagged_words(tokens: Sequence[Token], *, spaced: bool = False) -> bool:
    """Whether these are words in the order of a text, with their tags, and not a table or compound symbols."""
    if len(tokens) < 3:
        return False
    width, even = Counter(map(len, tokens)).most_common(1)[0]
    if not 1 < width < 9 or even < 0.9 * len(tokens) - 1 or _COLUMN_NAMES & {cell.lower() for cell in tokens[0][1:]}:
        return False
    tokens = [token for token in tokens if len(token) == width]
    tag, lemma = _roles(tokens)
    has_chunks = all(_CHUNK.fullmatch(token[-1]) for token in tokens)
    if tag is None or (width > 2 and lemma is None and not has_chunks):
        return False
    forms, tags = [token[0] for token in tokens], [token[tag] for token in tokens]
    if sum(one == other for one, other in pairwise(forms)) > len(forms) / 10 or len(set(tags)) > len(set(forms)):
        return False
    capitals = [own[:1].isupper() for form, own in zip(forms, tags, strict=True) if form[:1].isalpha()]
    if tags[0].islower() and sum(capitals) > 0.7 * len(capitals):
        return False  # a column's name, over tags in capitals
    # Two columns could be any list, so they must show a sentence, or the tags that taggers use.
    usual = sum(bool(re.fullmatch(r"[A-Z]{2,5}[$0-9]?", own)) for own in tags) > len(tags) / 2 and len(set(tags)) > 2
    if spaced and not (usual and _STOPS & set(forms)):  # short lines of verse or of symbols have spaces too
        return False
    return bool(lemma or usual or _STOPS & set(forms)) and looks_like_prose(" ".join(forms[:400]).replace(" .", "."))


def _at_stops(tokens: list[Token]) -> list[list[Token]]:
    sentences: list[list[Token]] = [[]]
    ended, quotes = False, 0
    for token in tokens:
        form = _PRINTED.get(token[0], token[0])
        if ended and form not in CLOSERS and form not in _STOPS and not (form == '"' and quotes % 2):
            sentences.append([])
            ended = False
        sentences[-1].append(token)
        ended, quotes = ended or form in _STOPS, quotes + (form == '"')
    return sentences


def _documents(file: File, texts: list[_Text], split: str, header: list[str] | None) -> list[Document]:
    parts = [(text, list(filter(None, text.sentences))) for text in texts if any(text.sentences)]
    sample = [token for _, own in parts[:100] for sentence in own[:20] for token in sentence[:100]]
    if not sample:
        return []
    tag, lemma = _roles(sample)
    known = {0: "form", tag: "pos", lemma: "lemma"}
    names = distinct_names(header or [known.get(at, f"column {at + 1}") for at in range(max(map(len, sample)))])
    file.take_column(names)
    if split == "sentence":
        parts = [(text, [sentence]) for text, own in parts for sentence in own]
    numbered = zip(file.document_names(len(parts)), parts, strict=True)
    titles = distinct_names((split != "sentence" and text.about.get("id")) or name for name, (text, _) in numbered)
    return [
        token_document(
            name,
            text.about,
            [_sentence(tokens, len(names), text.glued) for tokens in own],
            names,
        )
        for name, (text, own) in zip(titles, parts, strict=True)
    ]


def _sentence(tokens: list[Token], width: int, glued: set[int]) -> Sentence:
    sentence = Sentence()
    forms = [_PRINTED.get(token[0], token[0]) for token in tokens]
    for token, form, following in zip(tokens, forms, [*forms[1:], ""], strict=True):
        joins = id(token) in glued or form in ("(", "[", "“") or following.lower() in _LEANING
        sentence.spans.append(sentence.write(form, space=not joins))
        row = token if len(token) == width else (token + [""] * width)[:width]
        sentence.rows.append([cell.replace("<unknown>", "") for cell in row] if "<unknown>" in row else row)
    return sentence
