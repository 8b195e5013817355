"""Whether documents need a tagger, which one suits them, and what to say when none does."""

from collections.abc import Mapping, Sequence
from typing import Any

from vlmc_core.corpus.document import Document, is_tiered
from vlmc_core.encoding import tagger, tiers
from vlmc_core.encoding.languages import evident_language, guess_language, language_name, misfit
from vlmc_core.encoding.options import FOUND_TAGGER, encoder_of
from vlmc_core.encoding.tagger import already_tagged, tag
from vlmc_core.errors import InputError
from vlmc_core.notices import Notice
from vlmc_core.replication import Progress
from vlmc_core.wording import listing

ANNOTATIONS = {"pos": "part-of-speech tags", "relation": "dependency relations", "features": "morphological features"}

_MAX_CHECKED = 200  # documents whose language is looked at
_MIXED = 0.2  # of their text


def has_prose(documents: Sequence[Document]) -> bool:
    """The text of a recording is one of its tiers, which may hold anything."""
    return any(each.text and not each.text.isspace() and not is_tiered(each) for each in documents)


def has_own_tags(documents: Sequence[Document], kind: str) -> bool:
    return not set(tiers.tier_names(documents)).isdisjoint(tiers.TIERS[kind])


def suited_tagger(documents: Sequence[Document], kind: str) -> str:
    """The installed model for the language, or "" for documents that have their own tags."""
    if has_own_tags(documents, kind):
        return ""
    lacks, language = f"{documents[0].name} has no {ANNOTATIONS[kind]}", guess_language(documents)
    if language is None:
        installed = list(tagger.installed_models())
        remedy = f"Choose its tagger among {listing(installed)}." if installed else tagger.how_to_install(None)
        raise InputError(f"{lacks}. A spaCy model can add them, but the text's language is not clear. {remedy}")
    if (model := tagger.model_for(language)) is None:
        raise InputError(
            f"{lacks}. A spaCy model for {language_name(language)} can add them. {tagger.how_to_install(language)}"
        )
    foreign, share = _in_other_languages(documents, model.language)
    if share > _MIXED:
        raise InputError(
            f"{foreign[0].name} is not in {language_name(language)} as other texts are, and one tagger cannot read "
            "both. Encode each language apart, or name the tagger."
        )
    return model.name


def check_all_tagged(groups: Sequence[tuple[str, Sequence[Document]]], kind: str) -> None:
    """A tagger's habits differ from a treebank's, so the two are never mixed unasked."""
    for name, documents in groups:
        if kind in ANNOTATIONS and has_prose(documents) and not has_own_tags(documents, kind):
            raise InputError(
                f"{name} has no {ANNOTATIONS[kind]}, but another corpus has its own. Name a tagger, which then tags "
                "them all alike."
            )


def tagged_documents(
    documents: Sequence[Document], settings: Mapping[str, Any], progress: Progress | None
) -> tuple[list[Document], list[Notice], dict[str, str]]:
    """With notices, and what to record of the model."""
    model, kind = tagger.find_model(settings["tagger"]), encoder_of(settings).needs
    tagged = tag(documents, model, progress)
    if not any(any(each.tracks[tiers.TIERS[kind][0]].labels) for each in tagged):
        raise InputError(f"The tagger {model.name} gives no {ANNOTATIONS[kind]}. Choose another tagger or encoder.")
    notices = []
    foreign = _in_other_languages(documents, model.language)[0]
    if model.language != "xx" and (reason := misfit(foreign or documents, model.language)):
        text = (
            f"The tagger {model.name} is for {language_name(model.language)}, which does not fit "
            f"{(foreign or documents)[0].name}: {reason}. Its tags may be wrong; choose another tagger."
        )
        notices.append(Notice("tagger_language", text))
    if (before := settings.get(FOUND_TAGGER)) and before != model.title:
        text = f"These settings were first used with {before}, and now with {model.title}. Tags may differ."
        notices.append(Notice("tagger_changed", text))
    return tagged, notices, {FOUND_TAGGER: model.title}


def tagger_choices(documents: Sequence[Document], settings: Mapping[str, Any]) -> dict[str, str]:
    """Labels by value. A visitor is offered only installed models, and so cannot look into the server's folders."""
    kinds = [kind for kind in ANNOTATIONS if has_own_tags(documents, kind)]
    names = [*(tagger.installed_models() if has_prose(documents) else ()), *filter(None, [settings.get("tagger")])]
    return ({"": "The file's own tags"} if kinds else {}) | {str(name): str(name) for name in names}


def feature_choices(documents: Sequence[Document], settings: Mapping[str, Any]) -> list[str]:
    """Tags nothing, so that a page can call it."""
    if not settings.get("tagger"):
        return tiers.feature_names(documents)
    try:
        names = tiers.feature_names(already_tagged(documents, tagger.find_model(str(settings["tagger"]))))
    except InputError:
        names = []
    return names or [str(name) for name in [settings.get("feature")] if name]


def _in_other_languages(documents: Sequence[Document], language: str) -> tuple[list[Document], float]:
    """Among a sample, with their share of its text."""
    some = documents[:: max(1, len(documents) // _MAX_CHECKED)]
    foreign = [each for each in some if evident_language([each]) not in (None, language) and misfit([each], language)]
    return foreign, sum(len(each.text) for each in foreign) / max(sum(len(each.text) for each in some), 1)
