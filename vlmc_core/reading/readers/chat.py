"""CHAT transcripts (CHILDES and TalkBank), parsed by PyLangAcq, which removes retracings, fillers and codes."""

import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from vlmc_core.corpus.corpus import distinct_names
from vlmc_core.corpus.dates import Unclear, written
from vlmc_core.corpus.document import Document
from vlmc_core.reading.file import File
from vlmc_core.reading.readers.tokens import Sentence, token_document
from vlmc_core.wording import plural, shorten

_TRACKS = ("form", "speaker", "upos", "mor", "deprel")
_DATE = re.compile(r"^@Date:[ \t]*(.*)", re.M)
# Lengthening, pauses, stress, pitch, overlap, tempo and voice, and a repeated sound between ↫ marks.
_DELIVERY = re.compile("↫[^↫]*↫|[:^ˈˌ↑↓⇗↗→↘⇘≠≈≋∞⌈⌉⌊⌋°◉∆∇▁▔☺♋⁎∬∮§⁇∙∾⤆⤇]")

# Misaligned tiers are reported below. A filter for the whole process is the only kind that is safe among threads.
warnings.filterwarnings("ignore", "mor/word misalignment")


def looks_like_chat(text: str) -> bool:
    return text.startswith(("@UTF8", "@Begin", "@PID:", "@Font:"))


class _Utterance(NamedTuple):
    tokens: list[Any]
    is_aligned: bool  # with its %mor tier
    occasion: dict[str, str]  # the language and the date
    person: dict[str, str]


def read_chat(file: File) -> list[Document]:
    split = file.choose("split", ["file", "speaker", "sentence"], "file")
    text = re.sub(r"(?m)^ +(?=\S)", "\t", file.text)  # editors turn the tab of a continued line into spaces
    text = re.sub(r"(?m)^([*%@][^:\n]{1,40}:) +", "\\1\t", text)
    utterances = [each for transcript in re.split(r"(?m)(?<=^@End)\s+", text) for each in _utterances(file, transcript)]
    if misaligned := sum(not each.is_aligned for each in utterances):
        file.warn(
            "tags_misaligned",
            f"in {plural(misaligned, 'utterance')} the %mor tier does not match the words, which have no tags.",
        )
    # An utterance such as `xxx .` has no words left.
    said = [each for each in utterances if any(_is_word(token.word) for token in each.tokens)]
    file.count(len(utterances), "utterance")
    file.leave_out(len(utterances) - len(said), "utterance", "with no intelligible word")
    if not said:
        raise file.error("there are no utterances, such as `*CHI: more juice .` Check the file, or its format.")
    dates = sorted({each.occasion.get("date", "") for each in said} - {""})
    if split == "file":
        about = dict(said[0].occasion)
        if len(dates) > 1:
            about["date"] = f"{dates[0]}/{dates[-1]}"
            file.note("several_dates", "it has several dates. Divide it by speaker or by sentence to keep them apart.")
        return [_document(file.name, about, said)]
    groups: dict[object, list[_Utterance]] = {}
    for number, each in enumerate(said):
        key = (*each.person.items(), *each.occasion.items()) if split == "speaker" else number
        groups.setdefault(key, []).append(each)
    names = distinct_names(
        f"{file.name} {own[0].person['speaker'] if split == 'speaker' else number}"
        for number, own in enumerate(groups.values(), 1)
    )
    return [
        _document(name, own[0].occasion | own[0].person, own) for name, own in zip(names, groups.values(), strict=True)
    ]


def _document(name: str, about: dict[str, str], said: list[_Utterance]) -> Document:
    return token_document(name, about, [_sentence(each.person["speaker"], each.tokens) for each in said], _TRACKS)


def _utterances(file: File, transcript: str) -> Iterator[_Utterance]:
    """A later @Date holds from its own line on. The ages in @ID are those of the first date alone."""
    if not re.search(r"(?m)^\*", transcript):
        return
    chat = _parse(file, transcript)
    headers = chat.headers()[0]
    people = {each.code: _known(role=each.role, sex=each.sex, age=each.age) for each in headers.participants}
    first = _DATE.search(transcript, 0, transcript.find("\n*") + 1)
    start = _iso(first[1]) if first else ""
    head, *episodes = _DATE.split(transcript[first.end() if first else 0 :])
    for stated, part in zip([start, *episodes[::2]], [head, *episodes[1::2]], strict=True):
        date = _iso(stated)
        own = _parse(file, part) if episodes else chat
        found = [(each.participant, each.tokens) for each in own.utterances() if each.participant]
        plain = [tokens for _, tokens in found]
        if not all(plain):
            untagged = _parse(file, part, mor_tier=None, gra_tier=None)
            plain = [each.tokens for each in untagged.utterances() if each.participant]
        occasion = _known(language=",".join(headers.languages), date=date)
        for (who, tokens), bare in zip(found, plain, strict=True):
            person = {name: value for name, value in people.get(who, {}).items() if name != "age" or date == start}
            yield _Utterance(tokens or bare or [], bool(tokens), occasion, {"speaker": who, **person})


def _iso(date: str) -> str:
    """CHAT writes 09-JUN-2001."""
    with suppress(Unclear):
        if (found := written(date)) and found.day and not found.either_order:
            return f"{found.year}-{found.month:02}-{found.day:02}"
    return date.strip()


def _parse(file: File, text: str, **tiers: Any) -> Any:
    from pylangacq import CHAT

    try:
        return CHAT.from_strs([text], ids=[file.name], parallel=False, strict=False, **tiers)
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a Rust panic is not an Exception
        cause = shorten(" ".join(str(error).split()), 120)
        raise file.error(f"it cannot be read as CHAT ({cause}). Check it with CLAN.") from None


def _sentence(speaker: str, tokens: list[Any]) -> Sentence:
    sentence, span = Sentence(), (0, 0)
    for token in tokens:
        if word := _plain(token.word):  # a clitic has none, and shares its host's
            span = sentence.write(word)
        tag = token.pos or ("PUNCT" if token.mor is not None and not _is_word(token.word) else "")
        sentence.spans.append(span)
        sentence.rows.append((word or token.mor or "", speaker, tag, token.mor or "", getattr(token.gra, "rel", "")))
    return sentence


def _plain(word: str) -> str:
    """Without the marks of how it was said."""
    return word if (word.isascii() and word.isalnum()) or not _is_word(word) else _DELIVERY.sub("", word)


def _is_word(token: str) -> bool:
    return any(map(str.isalnum, token))


def _known(**values: object) -> dict[str, str]:
    return {name: str(value) for name, value in values.items() if value}
