"""Three other methods. Each gives a score for every questioned text and candidate, or NaN where it was not run."""

import re
from collections import Counter
from collections.abc import Callable

import numpy as np

from benchmarks.evidence.splits import Split
from vlmc_core.arrays import Floats

_PIECE = 1_000  # words in a training row


def _pieces(split: Split) -> tuple[list[str], np.ndarray]:
    rows = [
        (" ".join(piece), candidate)
        for candidate, works in enumerate(split.known.values())
        for texts in works.values()
        for words in map(str.split, texts)
        for piece in np.array_split(np.array(words, object), max(len(words) // _PIECE, 1))
    ]
    return [text for text, _ in rows], np.array([candidate for _, candidate in rows])


def svm(split: Split) -> Floats:
    """A linear SVM, each candidate against the rest, on the sublinear tf-idf of character 4-grams."""
    from sklearn.feature_extraction.text import TfidfVectorizer
    from sklearn.svm import LinearSVC

    texts, origin = _pieces(split)
    grams = TfidfVectorizer(analyzer="char", ngram_range=(4, 4), sublinear_tf=True, min_df=2)
    model = LinearSVC(class_weight="balanced", random_state=0).fit(grams.fit_transform(texts), origin)
    return model.decision_function(grams.transform([each.text for each in split.questioned]))


def impostors(split: Split, words: int = 2_000, draws: int = 100) -> Floats:
    """How often the candidate is nearer than the impostors by cosine Delta, on random halves of words and authors."""
    from sklearn.feature_extraction.text import CountVectorizer

    texts, origin = _pieces(split)
    counter, rng = CountVectorizer(token_pattern=r"\w+", max_features=words), np.random.default_rng(0)
    known, asked = counter.fit_transform(texts).toarray(), counter.transform(q.text for q in split.questioned).toarray()
    known, asked = (counts / counts.sum(axis=1, keepdims=True) for counts in (known, asked))
    known, asked = ((rates - known.mean(axis=0)) / known.std(axis=0) for rates in (known, asked))
    centroids = np.array([known[origin == own].mean(axis=0) for own in range(len(split.known))])
    wins = np.zeros((len(asked), len(centroids)))
    for _ in range(draws):
        kept = rng.random(known.shape[1]) < 0.5
        cosines = asked[:, kept] @ centroids[:, kept].T / np.linalg.norm(centroids[:, kept], axis=1)
        for own in range(len(centroids)):
            others = rng.permutation(np.delete(np.arange(len(centroids)), own))[: len(centroids) // 2]
            wins[:, own] += cosines[:, own] > cosines[:, others].max(axis=1)
    return np.log((wins + 1) / (draws - wins + 1))


def lambda_g(split: Split, words: int = 3_000, order: int = 3, references: int = 4) -> Floats:
    """The score of `lambdag.LambdaGMethod`, from that package's models, on the sampled trials only.

    The package fits every model again for each trial. Here a candidate's trials share them. It has no part-of-speech
    masking of its own, so all but the commonest words and marks become one symbol.
    """
    from lambdag.language_models.kneser_ney import KneserNeyLanguageModel

    known = [_tokens(" ".join(text for texts in own.values() for text in texts)) for own in split.known.values()]
    kept = dict(Counter(token for own in known for token in own).most_common(words))
    authors, rng = [_sentences(own, kept) for own in known], np.random.default_rng(0)
    scores = np.full((len(split.questioned), len(authors)), np.nan)
    for candidate, own in enumerate(authors):
        others = [sentence for other in authors if other is not own for sentence in other]
        samples = [rng.permutation(len(others))[: len(own)] for _ in range(references)]
        tried = [text for text, against in split.trials if against == candidate]
        asked, logs = [_sentences(_tokens(split.questioned[text].text), kept) for text in tried], []
        for sentences in (own, *([others[at] for at in sample] for sample in samples)):
            model = KneserNeyLanguageModel(order, discount=0.75)
            for sentence in sentences:
                model.fit(sentence)
            logs.append([np.log10([p for each in text for p in model.probabilities(each)]).sum() for text in asked])
        scores[tried, candidate] = logs[0] - np.mean(logs[1:], axis=0)
    return scores


def _tokens(text: str) -> list[str]:
    return re.findall(r"\w+|[^\w\s]", text.lower())


def _sentences(tokens: list[str], kept: dict[str, int]) -> list[tuple[str, ...]]:
    masked = " ".join(token if token in kept else "_" for token in tokens)
    return [tuple(sentence.split()) for sentence in re.split(r"(?<=[.?!]) ", masked)]


PEERS: dict[str, Callable[[Split], Floats]] = {"LambdaG": lambda_g, "Impostors": impostors, "SVM": svm}
