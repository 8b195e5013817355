"""CHAT transcripts (CHILDES and TalkBank), parsed by PyLangAcq, which removes retracings, fillers and codes."""

import re
import warnings
from typing import Any

from vlmc_core.corpus.document import Document
from vlmc_core.reading.file import File
from vlmc_core.reading.readers.tokens import Sentence, token_document
from vlmc_core.wording import plural, shorten

_TRACKS = ("form", "speaker", "upos", "mor", "deprel")
# Lengthening, pauses, stress, pitch, overlap, tempo and voice, and a repeated sound between ↫ marks.
_DELIVERY = re.compile("↫[^↫]*↫|[:^ˈˌ↑↓⇗↗→↘⇘≠≈≋∞⌈⌉⌊⌋°◉∆∇▁▔☺♋⁎∬∮§⁇∙∾⤆⤇]")

# Misaligned tiers are reported below. A filter for the whole process is the only kind that is safe among threads.
warnings.filterwarnings("ignore", "mor/word misalignment")


def looks_like_chat(text: str) -> bool:
    return text.startswith(("@UTF8", "@Begin", "@PID:", "@Font:"))


def read_chat(file: File) -> list[Document]:
    split = file.choose("split", ["file", "speaker", "sentence"], "file")
    chat = _parse(file)
    utterances = [(each.participant, each.tokens) for each in chat.utterances() if each.participant]
    if misaligned := sum(not tokens for _, tokens in utterances):
        plain = [each.tokens for each in _parse(file, mor_tier=None, gra_tier=None).utterances() if each.participant]
        utterances = [(who, tokens or bare) for (who, tokens), bare in zip(utterances, plain, strict=True)]
        file.warn(
            "tags_misaligned",
            f"in {plural(misaligned, 'utterance')} the %mor tier does not match the words, which have no tags.",
        )
    # An utterance such as `xxx .` has no words left.
    said = [(who, _sentence(who, tokens)) for who, tokens in utterances if any(_is_word(t.word) for t in tokens or [])]
    file.count(len(utterances), "utterance")
    file.leave_out(len(utterances) - len(said), "utterance", "with no intelligible word")
    if not said:
        raise file.error("there are no utterances, such as `*CHI: more juice .` Check the file, or its format.")
    headers = chat.headers()[0]
    about = _known(language=",".join(headers.languages), date=headers.date)
    if split == "file":
        return [token_document(file.name, about, [sentence for _, sentence in said], _TRACKS)]
    people = {each.code: _known(role=each.role, sex=each.sex, age=each.age) for each in headers.participants}
    groups: dict[str, tuple[str, list[Sentence]]] = {}
    for number, (who, sentence) in enumerate(said, 1):
        groups.setdefault(f"{file.name} {who if split == 'speaker' else number}", (who, []))[1].append(sentence)
    return [
        token_document(name, {**about, "speaker": who, **people.get(who, {})}, sentences, _TRACKS)
        for name, (who, sentences) in groups.items()
    ]


def _parse(file: File, **tiers: Any) -> Any:
    from pylangacq import CHAT

    text = re.sub(r"(?m)^ +(?=\S)", "\t", file.text)  # editors turn the tab of a continued line into spaces
    text = re.sub(r"(?m)^([*%@][^:\n]{1,40}:) +", "\\1\t", text)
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
