"""Small seeded programs that use only the public names and the commands. They run among `inputs.write_files`."""

import io
import json
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path

import numpy as np

import vlmc_core as vlmc
from tests.released.inputs import drifting, pair, simulated, triple
from vlmc_app.cli import main

PROGRAMS = {}
SIDES = ("first", "second")
PAYOFFS = [[0, 0.1], [1, 0.8]]
_LOW_PENALTY = 0.2  # keeps doubtful contexts, whose support shows which resamples were drawn


def program(function):
    PROGRAMS[function.__name__] = function
    return function


def cases(**options_by_name):
    """One program for each set of options."""

    def add(function):
        for name, options in options_by_name.items():
            PROGRAMS[f"{function.__name__}_{name}"] = partial(function, **options)
        return function

    return add


def having(result, names, **more):
    """A result's JSON, and these attributes of it."""
    return {"json": result, **{name: getattr(result, name) for name in names.split()}, **more}


def read(paths, encoder="rhythm", **options):
    language = {"language": "en"} if encoder == "rhythm" else {}
    return vlmc.read(paths, encoder=encoder, quiet=True, **{**language, **options})


def texts(encoder="rhythm", **options):
    return [read(side, encoder, metadata="about.csv", **options) for side in SIDES]


def action_log():
    rng = np.random.default_rng(2)
    actions, states = np.where(rng.random(600) < 0.5, "flip", "stay").tolist(), [0]
    for action in actions[:-1]:
        states.append(states[-1] ^ (rng.random() < (0.8 if action == "flip" else 0.1)))
    return vlmc.ActionLog.from_columns(["xy"[state] for state in states], actions, np.arange(600) // 100)


def pauses():
    rng = np.random.default_rng(3)
    tempo = 4 * rng.random(1500) - 2
    symbols = np.r_[0, rng.random(1499) < 1 / (1 + np.exp(tempo[:-1]))].astype(int)
    return vlmc.Corpus.from_sequences([symbols[:700], symbols[700:]]), {"tempo": tempo}


def _corpus(corpus):
    return {
        "name": corpus.name,
        "alphabet": corpus.alphabet,
        "encoder": corpus.encoder,
        "documents": [{"name": document.name, "fields": document.metadata} for document in corpus.documents],
        "symbols": [corpus.sequence(index) for index in range(len(corpus.documents))],
        "runs": corpus.run_offsets,
        "spans": corpus.spans,
    }


@cases(
    detected={"encoder": None},
    rhythm_en={},
    rhythm_pt={"paths": "pt.txt", "language": "pt"},
    rhythm_verse={"paths": "es.txt", "language": "es", "line_ends": True, "join_vowels": True, "place_in_line": True},
    rhythm_corrected={"corrections": {"river": "ri-VER"}, "function_words": ["the", "of"]},
    letters={"encoder": "letters"},
    letters_options={"encoder": "letters", "keep_case": True, "keep_accents": False, "spaces": False, "pool": 30},
    letters_classes={"encoder": "letters", "classes": {"a": "V", "e": "V", "t": ""}},
    consonants_vowels={"encoder": "consonants-vowels"},
    word_lengths={"encoder": "word-lengths", "longest": 6},
    punctuation={"encoder": "punctuation", "mark_words": True},
    words={"encoder": "words", "top": 8},
    pos={"paths": "treebank.conllu", "encoder": "pos"},
    relation={"paths": "treebank.conllu", "encoder": "relation", "subtypes": True},
    feature={"paths": "treebank.conllu", "encoder": "feature", "feature": "Number"},
    tier={"paths": "speech.TextGrid", "encoder": "tier"},
    durations={"paths": "speech.TextGrid", "encoder": "durations"},
    symbols={"paths": "symbols.txt", "encoder": "symbols"},
    gaps={"paths": "gaps.txt", "encoder": "symbols", "missing": ["*"]},
    fasta={"paths": "genome.fasta", "encoder": None},
    table={"paths": "texts.csv", "layout": "text", "where": {"genre": ["essay"]}},
    metadata={"paths": "first", "metadata": "about.csv"},
    chunks={"chunk": 200},
)
def encode(paths="letter.txt", **options):
    return _corpus(read(paths, **options))


@program
def corpus_select_and_merge():
    other = vlmc.Corpus.from_sequences(["xyza", "zzy"], name="other")
    return _corpus(vlmc.Corpus.merge([simulated("A", gaps=True).select([4, 0, 4]), other], name="both"))


@cases(plain={}, followed={"next_symbol": "0", "depth": 4}, pad={"depth": 4, "start": "pad"})
def concordance(**options):
    found = vlmc.concordance(texts(), "21", **options)
    return having(found, "hits", table=found.to_frame())


def _comparison(result, in_full):
    found = having(result, "p_value overall_p_value")
    if in_full:
        found |= {"distances": result.distances(), "map": result.document_map(), "stability": result.stability(20)}
    return found


@cases(
    plain={"data": partial(pair, fields=False)},
    found_unit={},
    unit={"unit": "author"},
    unit_auto={"unit": "auto"},
    unit_document={"unit": "document", "seed": 5},
    strata={"strata": "genre", "unit": "document"},
    strata_ranges={"strata": "year:3"},
    unit_within_strata={"unit": "author", "strata": "region"},
    unit_across_strata={"unit": "author", "strata": "genre"},
    unit_across_corpora={"unit": "year"},
    blocks={"data": partial(pair, authors=1, each=2, length=2000, fields=False), "blocks": 10},
    blocks_gaps_pad={"data": partial(pair, authors=1, each=2, length=2000, gaps=True), "blocks": 8, "start": "pad"},
    enumerated={"data": partial(pair, authors=4), "unit": "author"},
    unequal={"data": lambda: [simulated("A", authors=3, length=900), simulated("B", 0.18, authors=9, length=100)]},
    no_difference={"data": lambda: [simulated("A"), simulated("D")], "unit": "author"},
    three={"data": partial(triple, fields=False)},
    three_unit={"data": triple, "unit": "author"},
    pad={"start": "pad"},
    gaps={"data": partial(pair, gaps=True), "unit": "author"},
    defaults={"depth": None, "penalty": None, "permutations": 999, "in_full": False},
    untested={"permutations": 0, "penalty": 0.4},
    rhythm={"data": texts, "unit": "author"},
    sparse={"data": partial(texts, "word-lengths"), "method": "sparse", "penalty": None, "depth": 1, "in_full": False},
    chunks={"data": lambda: [read(side, chunk=80) for side in SIDES], "in_full": False},
)
def compare(data=pair, depth=2, penalty=_LOW_PENALTY, permutations=99, in_full=True, **options):
    return _comparison(vlmc.compare(data(), depth, penalty, permutations=permutations, **options), in_full)


def _streams():
    return [vlmc.stream(side, encoder="rhythm", language="en", metadata="about.csv") for side in SIDES]


@cases(plain={}, unit={"unit": "author", "strata": "genre"}, blocks={"blocks": 30, "start": "pad"})
def compare_streams(**options):
    return vlmc.compare(_streams(), 2, permutations=99, **options)


@program
def fit_streams():
    return {"tree": vlmc.fit_tree(_streams()[0], depth=3), "joint": vlmc.fit_joint(_streams(), 3)}


@cases(plain={}, complete={"complete": True, "start": "pad", "penalty": 0.3}, sparse={"method": "sparse"})
def fit_joint(**options):
    model = vlmc.fit_joint(triple(), 3, **options)
    return having(model, "shared specific", simulated=model.simulate(30, 1, corpus="B"))


@program
def slope_penalty():
    path = vlmc.compare(pair(), 2, permutations=0).penalty_path()
    return having(vlmc.slope_penalty(pair(), 4), "penalty", path=path)


def _unknown():
    documents = [simulated("U", lean, authors=1, each=1, length=900).sequence(0) for lean in (0.0, 0.2, 0.42)]
    return vlmc.Corpus.from_sequences(documents, name="unknown")


@cases(
    plain={"data": partial(pair, fields=False)},
    found_unit={},
    unknown={"data": partial(triple, fields=False), "unknown": True},
    unit={"data": triple, "unit": "author", "unknown": True, "folds": 3, "seed": 4},
    gaps_pad={"data": partial(pair, gaps=True), "start": "pad", "unknown": True},
    one_document_each={"data": partial(triple, authors=1, each=1, length=4000), "unknown": True},
    many_documents={"data": partial(pair, authors=30, each=4, length=60), "unit": "author"},
)
def classify(data=pair, unknown=False, **options):
    result = vlmc.classify(data(), _unknown() if unknown else None, depth=2, **options)
    return having(result, "accuracy balanced_accuracy confusion models")


@program
def classify_rolling_and_why():
    letter = read("letter.txt", "letters")
    result = vlmc.classify(texts("letters"), letter, unit="author")
    name = letter.documents[0].name
    return having(result, "accuracy", rolling=result.rolling(name, window=800), why=result.why(name))


@cases(
    corpora={"data": lambda: [*triple(), simulated("D", 0.3)]},
    corpora_unit={"data": lambda: [*triple(gaps=True), simulated("D", 0.3)], "unit": "author", "seed": 2},
    field={"data": drifting, "by": "author"},
    field_unit={"data": partial(drifting, each=6), "by": "w", "unit": "author", "depth": 1},
    few_documents={"data": partial(simulated, "A", authors=5, each=1)},
    many_documents={"data": partial(simulated, "A", authors=40, each=4, length=150), "by": "document"},
    words={"data": partial(read, "texts.csv", "words", layout="text"), "by": "author"},
)
def cluster(data, **options):
    return having(vlmc.cluster(data(), resamples=30, **options), "distances support nearest")


@cases(
    plain={"data": partial(drifting, fields=False), "by": "order"},
    found_unit={},
    unit={"unit": "author"},
    unit_auto={"unit": "auto", "seed": 3},
    strata={"unit": "author", "strata": "region"},
    lasting_unit={"unit": "w"},
    gaps_pad={"data": partial(drifting, gaps=True), "start": "pad", "unit": "document"},
    no_change={"data": partial(simulated, "A", authors=12), "unit": "author"},
    rhythm={"data": partial(read, "texts.csv", layout="text"), "unit": "author", "depth": None},
)
def trend(data=drifting, by="year", depth=2, **options):
    return having(vlmc.trend(data(), by, depth=depth, permutations=99, **options), "p_value shape")


@cases(exact={"most": 2}, one={"most": 1, "beta": 0.6}, grid={"most": 2, "step": 20})
def change_points(**options):
    corpus = vlmc.Corpus.merge([simulated("A", lean, authors=1, each=1, length=400) for lean in (-0.1, 0.4)], name="A")
    return having(vlmc.change_points(corpus, 1, **options), "posterior positions intervals")


@cases(
    bic={},
    default_depth={"depth": None},
    kt={"method": "kt"},
    context={"method": "context", "significance": 0.01},
    bct={"method": "bct", "beta": 0.6},
    sparse={"method": "sparse"},
    pad={"start": "pad", "complete": True},
    ragged={"start": "ragged"},
    rare={"penalty": 0.1, "min_count": 150},
    frequent={"penalty": 0.1, "frequent": 0.6},
    weight={"weight": "w"},
    aic={"choose": "aic"},
    cv={"choose": "cv", "seed": 1},
    cv_unit={"choose": "cv", "unit": "author"},
    cv_gaps={"choose": "cv", "data": {"gaps": True}, "start": "pad"},
    cv_one_document={"choose": "cv", "data": {"authors": 1, "each": 1, "length": 3000}},
    smc={"choose": "smc", "seed": 1},
    smc_unit={"choose": "smc", "unit": "author"},
    smc_one_document={"choose": "smc", "data": {"authors": 1, "each": 1, "length": 3000}},
)
def fit_tree(data=None, depth=3, **options):
    model = vlmc.fit_tree(simulated("A", **data or {}), depth=depth, **options)
    return having(model, "score", scores=model.score_corpus(simulated("B", 0.18, authors=2, gaps=True)))


def _one_text():
    corpus = read("second")
    return vlmc.Corpus.from_sequences([np.concatenate([corpus.sequence(index) for index in range(12)])])


@cases(
    cv={"choose": "cv"},
    cv_unit={"choose": "cv", "unit": "author"},
    cv_one_document={"choose": "cv", "data": _one_text},
    smc={"choose": "smc"},
    smc_unit={"choose": "smc", "unit": "author"},
    smc_one_document={"choose": "smc", "data": _one_text},
)
def chosen_penalties(data=lambda: read("texts.csv", layout="text"), **options):
    """Prose has no true tree, so its choice shows which folds or resamples were drawn."""
    corpus = data()
    models = [vlmc.fit_tree(corpus, depth=6, seed=seed, **options) for seed in range(4)]
    return [{"settings": model.settings, "size": len(model.contexts), "score": model.score} for model in models]


@program
def tree_model():
    vlmc.fit_tree(simulated("A"), depth=3).save("saved.json")
    model = vlmc.load("saved.json")
    return {
        "loaded": model,
        "predicted": [model.predict(past) for past in ("", "b", "acb")],
        "simulated": model.simulate(40, 1, prefix="cb"),
        "filled": model.fill_gaps(["a", None, None, "b", "a"]),
        "stationary": model.stationary_law(),
        "entropy": model.entropy_rate_bits(),
    }


@cases(plain={}, options={"lowest_penalty": 0.1, "start": "pad", "complete": True}, rare={"min_count": 100})
def champion_trees(**options):
    return having(vlmc.champion_trees(simulated("A", gaps=True), 3, **options), "sizes penalties")


@cases(
    plain={"data": {"fields": False}},
    fields={},
    unit={"unit": "author", "level": 0.9, "seed": 2},
    gaps_pad={"data": {"gaps": True}, "fit": {"start": "pad", "penalty": _LOW_PENALTY}},
    one_document={"data": {"authors": 1, "each": 1, "length": 3000}},
    kt={"fit": {"method": "kt"}},
    context={"fit": {"method": "context"}},
    sparse={"fit": {"method": "sparse"}},
)
def bootstrap_tree(data=None, fit=None, **options):
    corpus = simulated("A", **data or {})
    model = vlmc.fit_tree(corpus, depth=3, **fit or {"penalty": _LOW_PENALTY})
    return vlmc.bootstrap_tree(corpus, model, replications=30, **options)


@program
def fit_bayesian():
    trees = vlmc.fit_bayesian(simulated("A", gaps=True), 3, top=3)
    return having(trees, "posteriors log_evidence", predicted=trees.predict("acb"), entropy=trees.entropy_rate(100))


@program
def predict_sequentially():
    return having(vlmc.predict_sequentially(simulated("A", gaps=True), 3), "nats")


@program
def online_tree():
    online = vlmc.OnlineTree("abc", depth=3).feed(simulated("A"))
    return {"contexts": online.contexts, "length": online.length, "model": online.model()}


@cases(
    plain={"data": partial(simulated, "A", fields=False)},
    unit={"data": partial(simulated, "A", gaps=True), "unit": "author", "seed": 3},
    one_document={"data": partial(simulated, "A", authors=1, each=1, length=3000)},
    letters={"data": lambda: texts("letters")[0]},
)
def fit_mixture(data, **options):
    corpus = data()
    model = vlmc.fit_mixture(corpus, 3, **options)
    used = {"predicted": model.predict("ab"), "simulated": model.simulate(20, 1), "reach": model.reach(corpus)}
    return having(model, "depth held_out_bits", scores=model.score_corpus(corpus), **used)


@cases(tests={}, bic={"choose": "bic"})
def fit_covariates(**options):
    corpus, covariates = pauses()
    model = vlmc.fit_covariates(corpus, covariates, depth=2, **options)
    return {"json": model, "predicted": model.predict("01", {"tempo": [0.0, 1.5]})}


@program
def fit_covariates_field():
    return vlmc.fit_covariates(drifting(gaps=True), ["year"], depth=2)


@cases(
    corpora={},
    documents={"by": "document", "min_length": 330, "seed": 2},
    halves={"by": "halves", "radius": 1, "metric": "l1"},
    field={"field": "author"},
    gaps={"data": partial(triple, gaps=True), "radius": "variance"},
    one_document_each={"data": partial(triple, authors=1, each=1, length=3000)},
    scale={"scale": 0.2},
)
def fit_group(data=triple, **options):
    return having(vlmc.fit_group(data(), 3, **options), "scale contexts")


@cases(corpora={}, documents={"by": "document"}, field={"field": "author"})
def chosen_scales(**options):
    corpora = texts()
    return [vlmc.fit_group(corpora, 5, seed=seed, **options).scale for seed in range(4)]


@program
def dynamic_effect():
    model = vlmc.fit_group([simulated("A", gaps=True)], 2, by="document")
    return having(vlmc.dynamic_effect(model, "a", "cb", "ab"), "average interval spread effects")


@program
def policy():
    model = vlmc.fit_actions(action_log(), 2)
    certainty = vlmc.policy_certainty(action_log(), PAYOFFS, 0.9, depth=2, resamples=100)
    return {"model": model, "policy": vlmc.best_policy(model, PAYOFFS, 0.9), "certainty": certainty}


@cases(
    greedy={},
    relation={"method": "relation", "states": "all"},
    complete={"method": "complete", "states": "all", "start": "pad"},
    limited={"states": "all", "max_classes": 2},
    constrained={"states": "all", "together": [["aa", "ac"]], "apart": [["ab", "bb"]]},
)
def fit_minimal(**options):
    model = vlmc.fit_minimal(simulated("A", gaps=True), 2, **options)
    return having(model, "score", predicted=model.predict("acb"), simulated=model.simulate(20, 1))


@cases(
    found_unit={},
    documents={"unit": "document", "seed": 2},
    unit={"unit": "author", "pasts": ["ab", "bb", "cb"], "data": {"gaps": True}},
    few_units={"unit": "genre", "tolerance": 10},
    blocks={"data": {"authors": 1, "each": 2, "length": 2000}},
)
def synonyms(data=None, pasts=("ab", "bb"), **options):
    return having(vlmc.synonyms(simulated("A", **data or {}), list(pasts), **options), "verdict p_value bound")


@cases(coupling={}, definition={"method": "definition"})
def perfect_sample_unbounded(**options):
    chain = vlmc.UnboundedTree.preset("section-3.2")
    sample = vlmc.perfect_sample(chain, (0, 11), 105, **options)
    return having(sample, "symbols theta", simulated=chain.simulate(20, 1))


@cases(coupling={}, solve={"method": "solve"})
def perfect_sample_finite(**options):
    model = vlmc.TreeModel.from_laws("01", {"1": (0.7, 0.3), "10": (0.4, 0.6), "00": (0.1, 0.9)})
    return having(vlmc.perfect_sample(model, 20, 1, **options), "symbols")


@cases(joint={"name": "joint-figure-1"}, minimal={"name": "minimal-table-2"})
def reproduce(name):
    return vlmc.reproduce(name, replications=3)


def _printed(line):
    with redirect_stdout(io.StringIO()) as output:
        assert main([*line.split(), "--json"]) == 0
    return output.getvalue()


_RHYTHM = "--as rhythm --language en"
_FOLDERS = f"first second --metadata about.csv {_RHYTHM}"
_TABLE = f"texts.csv --layout text {_RHYTHM}"
_COMMANDS = {
    "encode": "encode first second --as words --top 6",
    "fit": "fit symbols.txt --depth 3 --bootstrap 20",
    "fit_champions": "fit symbols.txt --depth 3 --champions",
    "fit_chains": "fit symbols.txt --depth 3 --chains",
    "fit_cv": f"fit {_FOLDERS} --depth 3 --choose cv --unit author",
    "fit_bayesian": "fit symbols.txt --depth 3 --method bct --trees 2",
    "fit_mixture": "fit symbols.txt --depth 3 --method mixture",
    "fit_stream": f"fit {_FOLDERS} --depth 2 --stream",
    "compare": f"compare {_FOLDERS} --depth 2 --permutations 99",
    "compare_split": f"compare {_TABLE} --split-by side --unit author --strata genre --depth 2 --permutations 99",
    "compare_stream": f"compare {_FOLDERS} --depth 2 --permutations 99 --stream --unit author",
    "classify": f"classify {_FOLDERS} --unit author --unknown letter.txt --depth 2",
    "cluster": f"cluster {_TABLE} --split-by author --resamples 20",
    "trend": f"trend {_FOLDERS} --by year --unit author --depth 2 --permutations 99",
    "changes": "changes genome.fasta --depth 1 --most 2",
    "group": f"group {_FOLDERS} --depth 2",
    "group_held_out": f"group {_FOLDERS} --depth 3 --by document --held-out",
    "minimal": "minimal symbols.txt --depth 2",
    "minimal_synonyms": "minimal symbols.txt --depth 2 --synonyms ab bb",
    "simulate": "simulate model.json --length 20 --samples 2 --seed 1",
    "simulate_perfect": "simulate model.json --length 20 --perfect --seed 1",
    "score": "score model.json symbols.txt",
    "fill": "fill model.json gaps.txt",
    "reproduce": "reproduce minimal-table-1 --replications 2",
}


@cases(**{name: {"line": line} for name, line in _COMMANDS.items()})
def command(line):
    if "model.json" in line:
        Path("model.json").write_text(_printed("fit symbols.txt --depth 3"), "utf-8")
    return json.loads(_printed(line))
