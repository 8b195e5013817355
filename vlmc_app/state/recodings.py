"""Changes to open corpora: to an encoder, which may reach other corpora too, and to the documents' fields."""

import secrets
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from vlmc_app.state.cache import cached
from vlmc_app.state.encodings import Encoding, encoding_of
from vlmc_app.state.pending import Recoding
from vlmc_app.state.snapshot import quoted
from vlmc_app.state.workspace import Workspace
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.encoding.languages import available_languages, guess_language
from vlmc_core.encoding.options import ENCODERS, FOUND, options_of
from vlmc_core.encoding.recoding import default_settings, encode_together, with_material
from vlmc_core.encoding.settings import applicable, choices_for, combined, complete_settings, merged, overruled
from vlmc_core.errors import InputError
from vlmc_core.notices import Notice
from vlmc_core.reading.matching import twin_warnings, with_table
from vlmc_core.reading.metadata import FieldTable
from vlmc_core.reading.pieces import cut_corpus
from vlmc_core.replication import Progress, stage
from vlmc_core.wording import shorten

_OF_A_LANGUAGE = ("language", "corrections", "function_words", "final_hiatus", "join_vowels")


def encoders_for(corpus: Corpus) -> list[str]:
    documents = with_material(corpus).documents
    has_text = any(each.text for each in documents)
    usable = {name: ENCODERS[name] for name in applicable(documents)}
    # The two encoders that copy labels give the same symbols, so only the one whose label fits is offered.
    return [name for name, each in usable.items() if not each.copies_labels or each.ready_made != has_text]


def intended(work: Workspace, corpus: Corpus) -> Encoding:
    """The corpus's own encoding, or the one that it is about to get."""
    if work.pending.recoding is not None and corpus.name in work.pending.recoding.wanted:
        return work.pending.recoding.wanted[corpus.name]
    return encoding_of(corpus)._replace(settings=cached(_checked_settings, corpus))


def _checked_settings(corpus: Corpus) -> dict[str, Any]:
    """A corpus may come from a damaged project, or have no encoder at all."""
    with suppress(InputError):
        return complete_settings(corpus.encoder, with_material(corpus).documents)
    return {"as": next(iter(encoders_for(corpus)), "symbols")}


def companions(work: Workspace, corpus: Corpus) -> list[str]:
    """The other corpora that change with this one, counting any change that is under way."""
    links = work.pending.recoding.links if work.pending.recoding else {}

    def state(each: Corpus) -> tuple[str, Mapping[str, Any]]:
        chosen = {key: value for key, value in intended(work, each).settings.items() if key not in FOUND}
        return links.get(each.name, work.memory(each.name).link), chosen

    own = state(corpus)
    return [name for name, other in work.corpora.items() if name != corpus.name and state(other) == own]


def ask(work: Workspace, recoding: Recoding) -> None:
    """A request that is still under way becomes part of this one."""
    if (old := work.pending.recoding) is not None and not old.failed:
        words = f"{old.words}; {recoding.words}"
        recoding = Recoding(words, old.wanted | recoding.wanted, {**old.links, **recoding.links}, recoding.notes)
    work.pending.recoding = recoding


def _group(work: Workspace, name: str) -> tuple[Encoding, list[Corpus]]:
    if (corpus := work.corpora.get(name)) is None:
        raise InputError(f"“{name}” was renamed or removed, perhaps in another tab. Choose a corpus and try again.")
    return intended(work, corpus), [corpus, *map(work.corpora.__getitem__, companions(work, corpus))]


def _ask_of(work: Workspace, words: str, group: Sequence[Corpus], wanted: dict[str, Encoding], why: str = "") -> None:
    also, left = list(wanted)[1:], [corpus.name for corpus in group if corpus.name not in wanted]
    notes = [f"This also changed {quoted(also)}."] * bool(also) + [f"{why}: {quoted(left)}."] * bool(left)
    old, new = encoding_of(group[0]), wanted[group[0].name]
    if old.settings.get("corrections") and old.kind != new.kind:
        notes.append("Your corrections return when you switch back.")
    ask(work, Recoding(f"{words} in {quoted(list(wanted))}", wanted, notes=tuple(notes)))


def set_option(work: Workspace, name: str, key: str, value: Any, *, shown: Mapping[str, Any]) -> None:
    """`shown` is what the user saw, which another tab may have changed since."""
    now, group = _group(work, name)
    if Encoding(shown).kind != now.kind:
        raise InputError(f"“{name}” is now encoded another way, perhaps by another tab. Look at it and try again.")
    if key == "language":
        return _set_language(work, group, value)
    option = next(option for option in options_of(now.settings["as"]) if option.key == key)
    seen, current = (option.default if each.get(key) is None else each[key] for each in (shown, now.settings))
    value, words = merged(seen, value, current), f"Change “{option.label}”"
    if key == "corrections":
        corrected = [word for word in value if value[word] != current.get(word)]
        dropped = [word for word in current if word not in value]
        words = f"Correct {quoted(corrected)}" if corrected else f"Drop the correction of {quoted(dropped)}"
    wanted = {corpus.name: Encoding({**now.settings, key: value}, intended(work, corpus).tier) for corpus in group}
    return _ask_of(work, words, group, wanted)


def _language_of(corpus: Corpus) -> str | None:
    return guess_language(corpus.documents)


def _set_language(work: Workspace, group: Sequence[Corpus], language: str) -> None:
    """A language is a fact about a text, so it spreads only to those that read as that language."""
    wanted = {}
    for corpus in [group[0], *(other for other in group[1:] if cached(_language_of, other) == language)]:
        settings, tier = intended(work, corpus)
        before = (_recall(work, corpus, settings["as"], language) or Encoding({})).settings
        own = {key: before.get(key) for key in _OF_A_LANGUAGE if key in settings}
        wanted[corpus.name] = Encoding({**settings, **own, "language": language}, tier)
    label = available_languages().get(language, language)
    _ask_of(work, f"Set the language to {label}", group, wanted, "Left in their own language")


def _recall(work: Workspace, corpus: Corpus, encoder: str, language: str | None = None) -> Encoding | None:
    return work.memory(corpus.name).including(corpus).recall(encoder, language)


def _first_time(work: Workspace, corpus: Corpus, encoder: str, language: str | None) -> Encoding:
    settings, tier = intended(work, corpus)
    same_tier = (ENCODERS[encoder].needs == "text") == (ENCODERS[settings["as"]].needs == "text")
    given = {"as": encoder, "language": settings.get("language") or cached(_language_of, corpus) or language}
    if ENCODERS[encoder].takes("tagger"):
        given["tagger"] = settings.get("tagger")
    return Encoding(default_settings(with_material(corpus).documents, given), tier if same_tier else None)


def set_encoder(work: Workspace, name: str, encoder: str) -> None:
    """Each corpus gets back the settings that it last had with this encoder, or else shares those of another."""
    _, group = _group(work, name)
    able = [group[0], *(other for other in group[1:] if encoder in cached(encoders_for, other))]
    recalled = {corpus.name: found for corpus in able if (found := _recall(work, corpus, encoder))}
    languages = [*(each.kind[1] for each in recalled.values()), *(cached(_language_of, corpus) for corpus in able)]
    wanted = {}
    for corpus in able:
        fresh = _first_time(work, corpus, encoder, next(filter(None, languages), None))
        lent = next((each for each in recalled.values() if each.kind == fresh.kind), fresh)
        wanted[corpus.name] = recalled.get(corpus.name) or lent._replace(settings={**lent.settings, **fresh.settings})
    _ask_of(work, f"Choose the encoder “{ENCODERS[encoder].label}”", group, wanted, "Left alone, as it does not suit")


def set_tier(work: Workspace, name: str, tier: str) -> None:
    now, group = _group(work, name)
    able = [group[0], *(other for other in group[1:] if tier in choices_for("tier", with_material(other).documents))]
    encoding = Encoding({key: value for key, value in now.settings.items() if key != "tier"}, tier)
    wanted = {corpus.name: encoding for corpus in able}
    _ask_of(work, f"Choose the tier “{tier}”", group, wanted, "Left alone, for lack of that tier")


def link(work: Workspace, name: str, chosen: Sequence[str]) -> None:
    """Encode these corpora, and no others, with this one from now on."""
    now, group = _group(work, name)
    members = [name, *(other for other in chosen if other in work.corpora)]
    dropped = [corpus.name for corpus in group if corpus.name not in members]
    added = [work.corpora[other] for other in members if work.corpora[other] not in group]
    links = dict.fromkeys(members, secrets.token_hex(4) if dropped else work.memory(name).link)
    if not added:
        return _unlink(work, f"Encode “{name}” apart from {quoted(dropped)}", links, dropped)
    settings, notes = now.settings, []
    for other in added:
        _check_joinable(group[0], now, other)
        if (own := _recall(work, other, *now.kind)) is not None:
            settings = combined(settings, own.settings)
            if lost := overruled(own.settings, settings):
                notes.append(f"“{other.name}” now follows “{name}” in {quoted(lost)}.")
    if settings != now.settings:
        notes.insert(0, "Their corrections, classes and word lists were merged.")
    words = f"Encode {quoted([other.name for other in added])} like “{name}”"
    return ask(work, Recoding(words, dict.fromkeys(members, Encoding(settings, now.tier)), links, tuple(notes)))


def _check_joinable(corpus: Corpus, encoding: Encoding, other: Corpus) -> None:
    encoder, language = encoding.kind
    if encoder not in applicable(with_material(other).documents):
        raise InputError(f"“{other.name}” cannot be encoded as {ENCODERS[encoder].label}. Choose another encoder.")
    expected = (None, language, cached(_language_of, corpus))
    if language and other.encoder.get("language") != language and cached(_language_of, other) not in expected:
        raise InputError(
            f"“{other.name}” is in another language, so the rules for “{corpus.name}” would get its stress wrong. "
            "You can compare the two as they are. If the language is the same, set it in that corpus first."
        )


def _unlink(work: Workspace, words: str, links: Mapping[str, str], dropped: Sequence[str]) -> None:
    with work.change(words):
        for name, value in links.items():
            work.remember(name, work.memory(name)._replace(link=value))
    if (asked := work.pending.recoding) is not None:
        wanted = {name: encoding for name, encoding in asked.wanted.items() if name not in dropped}
        work.pending.recoding = Recoding(asked.words, wanted, dict(links))


def encode_wanted(
    corpora: Sequence[Corpus], wanted: Mapping[str, Encoding], *, progress: Progress | None = None
) -> list[Corpus]:
    """These corpora as wanted, and any other that must follow to share their word list."""
    now = {corpus.name: corpus for corpus in corpora}
    batches: list[Encoding] = []
    batches.extend(encoding for name, encoding in wanted.items() if name in now and encoding not in batches)
    made: dict[str, Corpus] = {}
    for number, (settings, tier) in enumerate(batches):
        chosen = [now[name] for name, encoding in wanted.items() if name in now and encoding == (settings, tier)]
        others = [corpus for name, corpus in (now | made).items() if name in made or name not in wanted]
        report = stage(progress, number, len(batches))
        made |= {each.name: each for each in encode_together(chosen, others, settings, tier=tier, progress=report)}
    return list(made.values())


def finish(work: Workspace, asked: Recoding, before: Mapping[str, Corpus], made: Sequence[Corpus]) -> list[str] | None:
    """Put what was made from `before` in its place, and give what to say. None if another tab got there first."""
    with work.change(asked.words):
        if work.corpora != before or work.pending.recoding is not asked:
            return None
        changed = [corpus for corpus in made if corpus.digest != before[corpus.name].digest]
        for corpus in changed:
            work.put_encoded(corpus)
        for name in asked.links.keys() & before.keys():
            work.remember(name, work.memory(name)._replace(link=asked.links[name]))
        work.pending.recoding = None
    if not changed:
        return []
    drawn_in = [corpus.name for corpus in changed if corpus.name not in asked.wanted]
    return [*asked.notes, *[f"This also changed {quoted(drawn_in)}, to share one list of symbols."] * bool(drawn_in)]


# Changing what is known about the documents of open corpora. Each change is one step to undo.


def edit(work: Workspace, name: str, words: str, change: Callable[[Corpus], Corpus]) -> None:
    with work.change(f"{words} in {quoted([name])}"):
        if name not in work.corpora:
            raise InputError(f"“{name}” was renamed or removed, perhaps in another tab. Choose a corpus and try again.")
        work.corpora[name] = change(work.corpora[name])


def add_table(work: Workspace, table: FieldTable, names: Sequence[str] = ()) -> None:
    """Give its fields to those of these corpora, or else of all, that it has rows for. The page then says so."""
    with work.change(f"Add the fields of {quoted([table.name])}"):
        corpora = _reached([work.corpora[name] for name in names or work.corpora], table)
        matched = with_table([document for corpus in corpora for document in corpus.documents], table)
        documents = iter(matched.documents)
        for corpus in corpora:
            work.corpora[corpus.name] = replace(corpus, documents=tuple(next(documents) for _ in corpus.documents))
    note = f"{matched.note} This changed {quoted([corpus.name for corpus in corpora])}."
    work.pending.told = (Notice("metadata_read", note, "info"), *matched.notices, *twin_warnings(matched.documents))


def _reached(corpora: Sequence[Corpus], table: FieldTable) -> list[Corpus]:
    documents = iter(with_table([each for corpus in corpora for each in corpus.documents], table).documents)
    return [corpus for corpus in corpora if sum(next(documents) is not each for each in corpus.documents)]


def add_pieces(work: Workspace, corpus: Corpus, chunk: str) -> None:
    pieces = cut_corpus(corpus, chunk)
    if len(pieces.documents) == len(corpus.documents):
        raise InputError(pieces.notices[len(corpus.notices)].text)
    name = f"{shorten(corpus.name, 60)} in {'chapters' if chunk == 'chapters' else 'pieces'}"
    with work.change(f"Cut {quoted([corpus.name])}"):
        added = work.add(replace(pieces, name=name))
        work.remember(added, work.memory(corpus.name))
        work.focus([added])
