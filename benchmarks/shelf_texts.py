"""A shelf of full-length novels, made from samples of real ones."""

import csv
import re
import textwrap
from pathlib import Path

import numpy as np

_SENTENCE_END = re.compile(r"(?<=[a-z]{3}[.!?]) (?=[A-Z\"'])")
_PARAGRAPH = 6  # sentences


def build_shelf(samples: Path, folder: Path, novels: int, size: int = 900_000) -> list[Path]:
    """Two folders, which share no author. Each novel draws sentences from one real novel, until it has `size` bytes.

    `samples` is a table with the columns author, novel and text. Beside the folders, `fields.csv` gives each file's
    author, its folder's name, and a year that is made up. `questioned.txt` is a short text to attribute.
    """
    csv.field_size_limit(2**30)
    sources: dict[tuple[str, str], list[str]] = {}
    with samples.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            wrapped = [textwrap.fill(each, 72) for each in _SENTENCE_END.split(row["text"])]
            sources.setdefault((row["author"], row["novel"]), []).extend(wrapped)
    authors = sorted({author for author, _ in sources})
    sides, rng = [folder / "a", folder / "b"], np.random.default_rng(0)
    fields = ["file,author,side,year"]
    for side, own in zip(sides, (authors[::2], authors[1::2]), strict=True):
        side.mkdir(parents=True)
        keys = sorted((key for key in sources if key[0] in own), key=lambda key: key[1][::-1])
        for number in range(novels // 2):
            author, novel = keys[number % len(keys)]
            sentences = sources[author, novel]
            paragraphs = int(size / np.mean([len(each) + 1 for each in sentences]) / _PARAGRAPH)
            drawn = rng.choice(len(sentences), (paragraphs, _PARAGRAPH))
            text = "\n\n".join(" ".join(sentences[index] for index in row) for row in drawn.tolist())
            (side / f"{novel}_{number}.txt").write_text(text, encoding="utf-8")
            fields.append(f"{novel}_{number}.txt,{author},{side.name},{1750 + number * 37 % 150}")
    (folder / "fields.csv").write_text("\n".join(fields), encoding="utf-8")
    (folder / "questioned.txt").write_text("\n".join(sentences[:200]), encoding="utf-8")
    return sides


def build_treebank(sample: Path, file: Path, size: int) -> Path:
    """A CoNLL-U file of just under `size` bytes, which repeats the documents of a small one."""
    text = sample.read_bytes()
    file.write_bytes(text * (size // len(text)))
    return file
