"""The report of a paper's study that was run again."""

import pandas as pd

from vlmc_core.report.page import WRITTEN_BY, Figure, Report, Section, Table, split_summary
from vlmc_core.study.study import Reproduction


def study_report(result: Reproduction) -> Report:
    study, (headline, *lead) = result.study, split_summary(result.summary())
    notes = result.notes[len(result.notices) :]
    sections = [
        Section(study.question, [Figure(result.draw("svg"))]),
        Section("Our numbers beside the paper's", [result.tally(), Table(pd.DataFrame(result.readable()))]),
    ]
    return Report(
        title=study.title,
        headline=headline,
        lead=lead,
        notices=result.notices,
        sections=[*sections, Section("Notes", notes)] if notes else sections,
        methods=" ".join([study.design, result.conditions(), WRITTEN_BY]),
        references=[study.citation],
    )
