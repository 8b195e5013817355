"""What several test files share."""

import pickle
from concurrent.futures import ThreadPoolExecutor

from vlmc_core import Corpus


class PicklingPool(ThreadPoolExecutor):
    """Sends each task through pickle, as a cluster does."""

    def submit(self, *work):
        return super().submit(*pickle.loads(pickle.dumps(work)))


def texts_of(corpus):
    return ["".join(corpus.sequence(index)) for index in range(len(corpus.documents))]


def corpora_of(groups):
    return [Corpus.from_sequences(texts, name=f"c{index}") for index, texts in enumerate(groups)]


def notice_codes(result):
    return [notice.code for notice in result.notices]


def codes(result):
    return [notice.code for notice in result.notices]
