"""The findings and the reports of a tree, a group tree and a minimal model."""

import re
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vlmc_core as vlmc
from tests.core.report.reading import Page, printed_by
from vlmc_app.state.examples import addresses
from vlmc_core.group.findings import group_findings
from vlmc_core.minimal.findings import minimal_findings
from vlmc_core.passages.patterns import PatternDescriber
from vlmc_core.trees.findings import tree_findings

WORDS = ["zebra", "quagga", "okapi", "gnu", "eland", "oryx"]


def texts_of(seed):
    rng = np.random.default_rng(seed)
    return [" ".join(rng.choice(WORDS, 400, p=rng.dirichlet([4] * len(WORDS)))) for _ in "ab"]


def corpora_of(texts):
    with TemporaryDirectory() as folder:
        paths = [Path(folder, f"{name}.txt") for name in ("Ann", "Bob")]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text)
        return [vlmc.read(path, encoder="letters", quiet=True) for path in paths]


def written(corpus):
    return "".join(corpus.alphabet[code] for code in corpus.symbols)


def followers(text, past, first, *, but=None):
    ends = range(max(first, len(past)), len(text))
    return [text[at] for at in ends if text.endswith("".join(past), 0, at) and not (but and text.endswith(but, 0, at))]


def check(finding, texts, *cases):
    """Each figure is a rate, to the decimals that it has, and each example is in a text."""
    figures = re.findall(r"([0-9.]+)%", finding.sentence)
    for figure, seen in zip(figures, cases, strict=True):
        half_a_digit = 0.5 * 10 ** -len(figure.partition(".")[2])
        assert float(figure) == pytest.approx(100 * seen.count(finding.next) / len(seen), abs=half_a_digit + 1e-9)
    assert finding.examples
    assert all(example.to_dict()["text"].strip("… ") in texts[example.place] for example in finding.examples)


@settings(max_examples=8, deadline=None, derandomize=True)
@given(st.integers(0, 10**6))
def test_every_figure_of_a_finding_is_counted_again(seed):
    texts = texts_of(seed)
    corpora = corpora_of(texts)
    symbols, describer = (
        dict(zip(("Ann", "Bob"), map(written, corpora), strict=True)),
        PatternDescriber.of(corpora[:1], depth=2),
    )

    found = tree_findings(vlmc.fit_tree(corpora[0], depth=2, penalty=1), describer)
    assert len(found) == 3
    for finding in found:
        own = followers(symbols["Ann"], finding.context, 2)
        rest = followers(symbols["Ann"], finding.context[1:], 2, but="".join(finding.context))
        check(finding, texts, own, rest)
        assert own.count(finding.next) / len(own) > rest.count(finding.next) / len(rest)

    for finding in group_findings(vlmc.fit_group(corpora, 2, scale=0.1), PatternDescriber.of(corpora)):
        more, less = (followers(symbols[name], finding.context, 0) for name in re.findall("Ann|Bob", finding.sentence))
        check(finding, texts, more, less)
        assert more.count(finding.next) / len(more) > less.count(finding.next) / len(less)

    model = vlmc.fit_minimal(corpora[0], 2, 1)
    found = minimal_findings(model, describer)
    assert found
    for finding in found:
        endings = next(group.endings for group in model.classes if finding.context in group.endings)
        other = max((past for past in endings if past != finding.context), key=lambda past: endings[past].sum())
        check(finding, texts, *(followers(symbols["Ann"], past, 2) for past in (finding.context, other)))


def tree_case(corpora):
    return vlmc.fit_tree(corpora[0], depth=2, penalty=3.0, min_count=2)


def group_case(corpora):
    return vlmc.fit_group(corpora, 2, scale=0.1, norms=(2, np.inf), metric="l1")


def joint_case(corpora):
    return vlmc.fit_joint(corpora, 2, 1)


def minimal_case(corpora):
    return vlmc.fit_minimal(corpora[0], 2, 1).recut(max_classes=6)


@pytest.mark.parametrize("case", [tree_case, joint_case, group_case, minimal_case])
def test_a_report_leads_with_findings_can_leave_the_text_out_and_its_script_gets_the_model(case, capsys):
    model = case(corpora_of(texts_of(1)))
    report = model.to_report()
    page = Page(report.html())
    assert page.text.index(report.findings[0].sentence) < page.text.index("Methods")
    assert any(link.startswith("#n0-") for link in page.links)
    assert any(word in page.text for word in WORDS)
    assert not any(word in report.html(text=False) for word in WORDS)
    assert model.to_frame().to_string(index=False, float_format="%.3f") in printed_by(page.script, capsys)


def test_the_rhythm_code_is_not_passed_off_as_a_finding():
    corpus = addresses()
    reagan = corpus.select(i for i, each in enumerate(corpus.documents) if each.metadata["president"] == "Reagan")
    model = vlmc.fit_tree(reagan, depth=3)
    contexts = [finding.context for finding in tree_findings(model)]
    assert contexts
    assert all(len(context) > 1 and context[1:] not in [("0",), ("0", "0")] for context in contexts)
