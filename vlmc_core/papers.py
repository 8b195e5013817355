"""The papers' studies, by name. A study's module is imported only when it is asked for."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import replace
from importlib import import_module

from vlmc_core.corpus.corpus import Corpus, as_corpora
from vlmc_core.errors import InputError, one_of, whole_number
from vlmc_core.limits import MAX_REPLICATIONS
from vlmc_core.notices import serious_notices
from vlmc_core.replication import Progress
from vlmc_core.study.study import Reproduction, Run, Study
from vlmc_core.wording import listing, plural

STUDIES = {
    "joint-figure-1": "joint.paper.studies.FIGURE_1",
    "joint-figure-2": "joint.paper.studies.FIGURE_2",
    "joint-section-5.3": "joint.paper.studies.SECTION_5_3",
    "minimal-table-1": "minimal.paper.TABLE_1",
    "minimal-table-2": "minimal.paper.TABLE_2",
    "perfect-figure-8": "perfect.paper.studies.FIGURE_8",
    "group-table-2": "group.paper.studies.TABLE_2",
    "group-table-3": "group.paper.studies.TABLE_3",
    "group-oracle": "group.paper.oracle.APPENDIX_A",
    "group-section-7": "group.paper.rhythm.SECTION_7",
    "bic-kt-recovery": "single.paper.studies.RECOVERY",
    "bic-kt-time": "single.paper.studies.TIME",
    "smc-rhythm": "single.paper.rhythm.RHYTHM",
}
_PAPERS = {
    "joint": "Joint trees",
    "minimal": "Minimal models",
    "perfect": "Perfect simulation",
    "group": "Group trees",
    "bic": "BIC and KT",
    "smc": "Smallest maximizer",
}


def find_study(name: str) -> Study:
    module, attribute = STUDIES[one_of("study", name, STUDIES)].rsplit(".", 1)
    study = getattr(import_module(f"vlmc_core.{module}"), attribute)
    return replace(study, title=f"{_PAPERS[name.partition('-')[0]]}, {study.title}")


def reproduce(
    name: str,
    *,
    replications: int | None = None,
    quick: bool = False,
    seed: int = 1,
    corpora: Iterable[Corpus] | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Reproduction:
    """Run a paper's study again, and set the numbers beside the paper's.

    Parameters
    ----------
    name : str
        The study, such as "minimal-table-2". The command `vlmc reproduce` lists them.
    replications : int, optional
        How many samples to simulate. By default there are as many as in the paper.
    quick : bool, default False
        Whether to simulate fewer samples by default.
    corpora : list of Corpus, optional
        The data, for a study of real texts.
    seed : int, default 1
        The seed of the random numbers. The same seed gives the same result.
    executor : concurrent.futures.Executor, optional
        Threads, processes or a cluster to share the work. The result is the same without it.
    progress : callable, optional
        Called with the share of the work that is done, from 0 to 1. It may raise `Cancelled`.

    Returns
    -------
    Reproduction
        The paper's numbers and ours.

    Examples
    --------
    >>> vlmc.reproduce("minimal-table-2", replications=2).replications
    2
    """
    study = find_study(name)
    if replications is None:
        replications = study.quick_replications if quick else study.replications
    replications = whole_number("number of replications", replications, 1, MAX_REPLICATIONS)
    if study.replications == 1:
        replications = 1
    seed = whole_number("seed", seed, 0, 2**63 - 1)
    full = replications >= study.replications
    given = _checked(name, study, corpora)
    found = study.run(Run(replications, seed, executor, progress, given, full))
    rows, panels, notices = tuple(found.rows), tuple(found.panels), serious_notices(given)
    notes = (*(notice.text for notice in notices), *found.notes)
    return Reproduction(name, study, replications, seed, rows, panels, notes, found.headline, notices)


def _checked(name: str, study: Study, corpora: Iterable[Corpus] | None) -> tuple[Corpus, ...]:
    given = () if corpora is None or corpora in ([], ()) else tuple(as_corpora(corpora))
    if given and not study.corpora:
        raise InputError(f"{name} simulates its own data, and reads no corpus. Leave the corpora out.")
    if len(given) != len(study.corpora):
        wanted = plural(len(study.corpora), "corpus", "corpora")
        raise InputError(f"{name} needs {wanted}: give {listing(study.corpora)}, in that order. {study.corpora_source}")
    return given
