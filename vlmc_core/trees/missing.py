"""Filling a sequence's gaps from both sides, by the forward-backward and Viterbi recursions on a tree's states."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers, freeze_arrays
from vlmc_core.corpus.alphabet import Spelling
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.sequences import symbol_of
from vlmc_core.drawing.chart import Axis, Chart, Points
from vlmc_core.encoding.options import OTHER
from vlmc_core.errors import InputError
from vlmc_core.notices import Notice, notice_fields, serious_notices
from vlmc_core.replication import Progress
from vlmc_core.result import Result
from vlmc_core.trees.new_text import read_with_gaps, reads_prose, typed_symbols
from vlmc_core.trees.scoring import smoothed_laws
from vlmc_core.trees.table_gaps import FilledTable, Line, filled_table, has_equal_lengths, table_lines
from vlmc_core.wording import listing, plural

if TYPE_CHECKING:
    import pandas as pd

    from vlmc_core.trees.model import TreeModel

MARKS = ("*", "?", "NA", "")  # each stands for a gap, unless the model has it as a symbol
MAX_STEPS = 20_000_000  # from a state by a symbol, in one sequence
_GAP = -1
_CELLS = re.compile(r"[,;\t]")


@dataclass(frozen=True, eq=False, repr=False)
class FilledGaps(Result):
    """`sequences` has the likeliest filling of all a sequence's gaps together. `laws` is for each gap by itself."""

    alphabet: tuple[str, ...]
    sequences: tuple[tuple[str, ...], ...]
    places: tuple[tuple[int, int], ...]  # each gap's sequence and position, from 0
    laws: Floats  # (n_gaps, n_symbols)
    notices: tuple[Notice, ...] = ()
    symbol_names: Mapping[str, str] = field(default_factory=dict)
    lines: tuple[Line, ...] = ()  # where each sequence stood, if they came from a corpus's table

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @property
    def chances(self) -> Floats:
        """That each gap holds the symbol put there."""
        chosen = [self.alphabet.index(self.sequences[row][place]) for row, place in self.places]
        return self.laws[np.arange(len(chosen)), chosen]

    def summary(self) -> str:
        if not self.places:
            return "There is no gap to fill." + " Mark each missing symbol with *." * (not self.lines)
        chance = float(self.chances.mean())
        share = "over 99%" if chance > 0.99 else f"{chance:.0%}"
        if len(self.places) == 1:
            return f"Filled 1 gap. The model gives that symbol a chance of {share}."
        what = "missing cells" if self.lines else "gaps"
        return f"Filled {len(self.places):,} {what}. The model expects {share} to be right."

    @property
    def report_title(self) -> str:
        return "The likeliest symbols for the gaps"

    def to_dict(self) -> dict[str, Any]:
        gaps = [
            {
                "sequence": row + 1,
                "position": place + 1,
                "symbol": self.sequences[row][place],
                "probabilities": dict(zip(self.alphabet, law, strict=True)),
            }
            for (row, place), law in zip(self.places, self.laws.tolist(), strict=True)
        ]
        return {"sequences": list(map(list, self.sequences)), "gaps": gaps, **notice_fields(self.notices)}

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        spelling = Spelling(self.alphabet, self.symbol_names)
        rows = [(row + 1, place + 1, spelling.sign(self.sequences[row][place])) for row, place in self.places]
        frame = pd.DataFrame(rows, columns=["sequence", "position", "symbol"]).assign(probability=self.chances)
        if self.lines:
            frame.insert(0, "document", [self.lines[row].document.name for row, _ in self.places])
        if any(line.cells.layout == "columns" for line in self.lines):
            frame.insert(1, "column", [self.lines[row].column(place) for row, place in self.places])
        return frame

    def to_table(self) -> pd.DataFrame:
        """The table that the corpus was read from, with its missing cells filled.

        Returns
        -------
        pandas.DataFrame
            The table's own columns, as text. One more column, `filled`, names the cells that were filled in each row.

        Examples
        --------
        >>> import pandas as pd
        >>> import vlmc_core as vlmc
        >>> table = pd.DataFrame({"id": ["ann", "bo"], "t1": "a", "t2": ["b", None], "t3": "a", "t4": "b"})
        >>> lives = vlmc.read(table, layout="sequences")
        >>> vlmc.fit_tree(lives, depth=1, penalty=0).fill_gaps(lives).to_table()  # doctest: +NORMALIZE_WHITESPACE
            id t1 t2 t3 t4 filled
        0  ann  a  b  a  b
        1   bo  a  b  a  b     t2
        """
        return self.marked_table().frame

    def marked_table(self) -> FilledTable:
        if not self.lines:
            raise InputError("These sequences did not come from a table. Use `sequences`, or fill a corpus.")
        return filled_table(self.lines, self.sequences)

    def chart(self) -> Chart:
        dots = Points(np.arange(1, len(self.places) + 1), self.chances)
        chance = Axis("Chance of the symbol put there", limits=(0, 1.03), numbers="percent")
        return Chart([dots], Axis("Gap", numbers="whole"), chance, inches=(6.5, 3))


class _Step(NamedTuple):
    """Every way across one position: from each state that can come before it, by each symbol that it can hold."""

    place: int
    symbols: Integers  # (k,)
    chances: Floats  # (n_states, k)
    targets: Integers  # (n_states, k) indices into the next position's states


def fill_gaps(
    model: TreeModel, sequences: Iterable[Any] | Corpus, ends: bool | None = None, progress: Progress | None = None
) -> FilledGaps:
    lines = table_lines(sequences) if isinstance(sequences, Corpus) else []
    rows, unfilled = _of_table(lines, ends) if isinstance(sequences, Corpus) else (_rows(sequences, model), ())
    code = dict.fromkeys((None, *MARKS), _GAP) | {symbol: index for index, symbol in enumerate(model.alphabet)}
    unknown = code.get(OTHER, len(model.alphabet))
    tables = (smoothed_laws(model), smoothed_laws(model, whole=True))
    openings = _openings(lines, code, len(model.alphabet))
    filled, places, laws = [], list[tuple[int, int]](), list[Floats]()
    for number, row in enumerate(rows):
        codes = [code.get(symbol, unknown) for symbol in row]
        gaps = [place for place, each in enumerate(codes) if each == _GAP]
        steps = _steps(model, tables, codes, number, openings) if gaps else []
        stepped = [step.place for step in steps]
        best, own = (
            dict(zip(stepped, _likeliest(steps), strict=True)),
            dict(zip(stepped, _marginals(steps), strict=True)),
        )
        filled.append(tuple(model.alphabet[best[at]] if codes[at] == _GAP else str(s) for at, s in enumerate(row)))
        places += [(number, place) for place in gaps]
        laws += [own[place] for place in gaps]
        if progress is not None:
            progress((number + 1) / len(rows))
    strange = (str(symbol) for row in rows for symbol in row if code.get(symbol, unknown) == len(model.alphabet))
    notices = (*serious_notices([model]), *unknown_symbol_notices(strange), *unfilled)
    matrix = np.array(laws).reshape(len(places), len(model.alphabet))
    return FilledGaps(model.alphabet, tuple(filled), tuple(places), matrix, notices, model.symbol_names, tuple(lines))


def _openings(lines: Sequence[Line], code: Mapping[Any, int], size: int) -> Integers:
    """How often each symbol begins a row. A tree may not know that nearly all lives begin at school."""
    firsts = np.array([code.get(line.symbols[0], _GAP) for line in lines if line.symbols], np.int64)
    return np.bincount(firsts[firsts != _GAP], minlength=size)


def _of_table(lines: Sequence[Line], ends: bool | None) -> tuple[list[Sequence[str | None]], tuple[Notice, ...]]:
    """A row with no symbol at all stays empty, as nothing is known of it."""
    ends = has_equal_lengths(lines) if ends is None else ends
    rows: list[Sequence[str | None]] = [
        line.symbols if ends and line.end else line.symbols[: line.end] for line in lines
    ]
    left = sum(len(line.symbols) - len(row) for line, row in zip(lines, rows, strict=True))
    where = "in rows that have no symbol at all" if ends else "at the ends of rows, where a sequence may have ended"
    return rows, (Notice("cells_left_empty", f"Left empty: {plural(left, 'cell')} {where}.", "info"),) * bool(left)


def is_missing(value: object) -> bool:
    """For None, and for the missing values of NumPy and pandas, also once they have been turned into text."""
    return value is None or str(value) in ("nan", "<NA>", "NaT")


def unknown_symbol_notices(symbols: Iterable[str]) -> tuple[Notice, ...]:
    if not (named := sorted(set(map(repr, symbols)))):
        return ()
    return (
        Notice(
            "unknown_symbols",
            f"Not in the model's alphabet: {listing(named)}. No context reaches back past such a symbol.",
        ),
    )


def _rows(given: Iterable[Any], model: TreeModel) -> list[Sequence[str | None]]:
    """Text has a sequence on each line. A list is one sequence, or holds several lists."""
    if isinstance(given, str):
        marks = [mark for mark in "*?" if mark not in model.alphabet]
        if reads_prose(model.encoder) and marks[:1] == ["*"] and "*" in given:
            marks = ["*"]  # and a question mark is only that
        return [_typed(line, model, "".join(marks)) for line in given.splitlines() if line.strip()]
    if not isinstance(given, Iterable):
        raise InputError(f"{given!r} is not a sequence. Give a list of symbols with None for a gap, or text with *.")
    items = list(given.to_numpy(object) if hasattr(given, "to_numpy") else given)
    rows = items if items and all(isinstance(i, Iterable) and not isinstance(i, str) for i in items) else [items]
    return [[None if is_missing(item) else symbol_of(item) for item in row] for row in rows]


def _typed(line: str, model: TreeModel, marks: str) -> Sequence[str | None]:
    """A row of cells, or else what `TreeModel.read` makes of the text between the gaps."""
    alphabet, is_prose = model.alphabet, reads_prose(model.encoder)
    whole = {*alphabet, *MARKS}
    if (found := _CELLS.search(line)) and not any(found[0] in symbol for symbol in alphabet):
        cells = [cell.strip().strip('"') for cell in line.split(found[0])]
        is_pasted = found[0] == "\t" or (" " not in line and len(cells) > 2)
        if not is_prose or is_pasted or (" " not in alphabet and whole.issuperset(cells)):
            return [symbol for cell in cells for symbol in _in_cell(cell, model, marks)]
    typed = typed_symbols(line, alphabet)
    if whole.difference("*?").union(marks).issuperset(typed):
        return typed
    read = read_with_gaps(line, alphabet, model.encoder, marks)
    # The user's own word is kept where the model only sees a rare one.
    as_typed = [None if symbol in marks else symbol if symbol in alphabet else OTHER for symbol in typed]
    return typed if as_typed == read else read


def _in_cell(cell: str, model: TreeModel, marks: str) -> Sequence[str | None]:
    """Several symbols if it spells some. Any other cell, such as a name, stays whole."""
    if cell in model.alphabet or cell in MARKS:
        return [cell]
    read = read_with_gaps(cell, model.alphabet, model.encoder, marks)
    return read if None in read or (" " in cell and set(read) <= set(model.alphabet)) else [cell]


def _steps(
    model: TreeModel, tables: tuple[Floats, Floats], codes: Sequence[int], number: int, openings: Integers
) -> list[_Step]:
    """With the chances that scoring gives, also where a past is too short to reach a leaf."""
    machine, size = model.automaton, len(model.alphabet)
    depths = np.array([len(node) for node in model.nodes.contexts])
    states, known, steps, work = np.array([machine.initial]), int(model.knows_starts), [], 0
    for place, code in enumerate(codes):
        if len(states) == 1 and code != _GAP:  # every filling passes this way, so it favours none
            states = machine.next_state[states, code] * (code != size)
            known = 0 if code == size else known + 1
            continue
        symbols, nodes = np.arange(size) if code == _GAP else np.array([code]), machine.node[states][:, None]
        chances = np.where(depths[nodes] == known, tables[1][nodes, symbols], tables[0][nodes, symbols])
        if place == 0:  # the model counts as one more row
            chances = chances + openings[symbols]
        following = machine.next_state[states[:, None], symbols] * (code != size)
        states, targets = np.unique(following, return_inverse=True)
        steps.append(_Step(place, symbols, chances, targets.reshape(chances.shape)))
        known, work = 0 if code == size else known + 1, work + chances.size + 20
        if work > MAX_STEPS:
            raise InputError(f"Sequence {number + 1} has too many gaps for this model. Cut it in parts.")
    return steps


def _marginals(steps: Sequence[_Step]) -> list[Floats]:
    forward = [np.ones(1)]
    for step in steps:
        reached = np.bincount(step.targets.ravel(), (forward[-1][:, None] * step.chances).ravel())
        forward.append(reached / reached.sum())
    backward, laws = np.ones(len(forward.pop())), []
    for step in reversed(steps):
        ahead = step.chances * backward[step.targets]
        law = forward.pop() @ ahead
        laws.append(law / law.sum())
        backward = ahead.sum(axis=1) / ahead.sum()
    return laws[::-1]


def _likeliest(steps: Sequence[_Step]) -> list[int]:
    best, choices = np.zeros(steps[-1].targets.max() + 1 if steps else 0), []
    for step in reversed(steps):
        totals = np.log(step.chances) + best[step.targets]
        choices.append(totals.argmax(axis=1))
        best = totals.max(axis=1)
    state, symbols = 0, []
    for step, choice in zip(steps, reversed(choices), strict=True):
        symbols.append(int(step.symbols[choice[state]]))
        state = step.targets[state, choice[state]]
    return symbols
