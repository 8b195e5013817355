"""The terms that a reader meets, each with a short explanation. The pages, the reports and the manual all use these."""

import re

from vlmc_core.escape import for_html

GLOSSARY = {
    "adjusted p": "A p-value that allows for having tested many patterns at once. Up to 0.05 passes the test.",
    "BIC": "The Bayesian information criterion: a model's fit to the texts, less a penalty for its size.",
    "bits per symbol": "How surprised a model is by a text, on average. Fewer bits mean better predictions.",
    "bootstrap": "Drawing the documents again at random, many times, to see how much a result could change.",
    "context": "The last few symbols, as far back as they matter for the next one.",
    "context tree": "A tree of all the contexts, each with the probabilities of the symbol that follows it.",
    "corpus": "A collection of documents, with their fields.",
    "cross-validation": "Testing a model on texts that were left out when it was made.",
    "dendrogram": "A tree that joins the most alike items first, and the least alike last.",
    "depth": "The largest number of symbols that a context may have.",
    "field": "Something that is known about each document, such as its author or its year.",
    "level": "What one symbol stands for, such as a syllable, a word, a letter or a tag.",
    "likelihood ratio": "How many times as likely the evidence is if this candidate wrote a text as if another did.",
    "node": "One box of the tree. It stands for one context.",
    "p-value": "How often chance alone gives a result this strong. A small one, such as 0.01, speaks against chance.",
    "pattern": "A context together with the symbol that follows it, such as a determiner and then a noun.",
    "penalty": "What each further context costs. A lower penalty gives a larger tree, with more detail and more noise.",
    "percentage point": "The difference between two percentages. From 30% to 34% is 4 percentage points.",
    "permutation test": "A test that shuffles the texts between the groups, to see what chance alone would give.",
    "prosodic word": "A stressed word together with the small unstressed words before it, such as “in the house”.",
    "reference author": "An author who is no candidate, and whose texts show what a stranger's text looks like.",
    "sampling unit": "What counts as one piece of evidence, such as an author with all of that author's texts.",
    "strata": "Sets of texts, such as genres, within which groups are compared, so that like is compared with like.",
    "symbol": "One item of a sequence: a syllable, a word, a letter or a tag, depending on the level.",
    "well supported": "A branch that appears again in at least 95% of the bootstrap's samples of the texts.",
    "95% interval": "A range that holds the true value in 95 of 100 such studies.",
}

_EVERYDAY = ("corpus", "field", "level", "symbol")  # too common, or with other meanings, to be marked in a sentence
_SPELLINGS = {
    **{term.lower(): term for term in GLOSSARY if term not in _EVERYDAY},
    "p =": "p-value",
}
_TERM = re.compile(
    rf"(?<![\w“-])({'|'.join(map(re.escape, sorted(_SPELLINGS, key=len, reverse=True)))})s?(?![\w”-])", re.IGNORECASE
)


def terms_in(text: str) -> list[str]:
    """In the order of their first use. A quoted word belongs to the user's texts, and is no term.

    >>> terms_in("Two contexts differ (p = 0.01) after “depth”, in this context tree.")
    ['context', 'p-value', 'context tree']
    """
    return list(dict.fromkeys(_SPELLINGS[found[1].lower()] for found in _TERM.finditer(text)))


def explained(*terms: str) -> str:
    """As sentences, for a control's help."""
    return "\n\n".join(f"{term[0].upper()}{term[1:]}: {GLOSSARY[term]}" for term in terms)


def with_explanations(text: str) -> str:
    """The text as HTML, in which the first use of each term shows its explanation on request. It needs `TERM_STYLE`."""
    parts, seen, end = [], set(), 0
    for found in _TERM.finditer(text):
        if (term := _SPELLINGS[found[1].lower()]) not in seen:
            seen.add(term)
            about = for_html(GLOSSARY[term])
            tag = f'<span class="vlmc-term" tabindex="0" data-about="{about}" aria-description="{about}">'
            parts += [for_html(text[end : found.start()]), tag, for_html(found[0]), "</span>"]
            end = found.end()
    return "".join([*parts, for_html(text[end:])])


TERM_STYLE = """\
.vlmc-term { position: relative; text-decoration: underline dotted #888; text-underline-offset: 0.2em; cursor: help; }
.vlmc-term:is(:hover, :focus)::after { content: attr(data-about); position: absolute; z-index: 99; top: 1.6em;
  right: -4rem; width: 15rem; padding: 0.4rem 0.6rem; border-radius: 0.4rem; color: #fff; background: #28323c;
  font-size: 0.85rem; font-weight: 400; line-height: 1.35; }"""
