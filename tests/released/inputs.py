"""The seeded data of the recorded programs. Any change here changes every recorded result."""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

import vlmc_core as vlmc

_SMALL_WORDS = ["the", "of", "and", "to", "a", "in", "that", "it", "with", "for"]
_LARGE_WORDS = [
    *["river", "people", "nation", "remember", "garden", "understand", "light", "beautiful", "begin", "house"],
    *["tomorrow", "walk", "government", "small", "believe", "history", "road", "America", "open", "café"],
]
OTHER_LANGUAGES = {
    "pt": "O menino já comeu o doce. Dá-me 1.500 guarda-chuvas, Sr. Silva! A história do século XX é longa?",
    "es": "Cuando me paro a contemplar mi estado\ny a ver los pasos por do me han traído,\nhallo, según por do anduve",
}


def chain(rng, length, lean):
    """Symbols a, b and c with a memory of two. `lean` moves the probabilities after a, and after cb."""
    symbols = ["a", "b"]
    for uniform in rng.random(length - 2):
        if symbols[-1] == "a":
            first, second = 0.25 + lean, 0.7
        elif symbols[-1] == "b":
            first, second = (0.65 - lean, 0.85) if symbols[-2] == "c" else (0.2, 0.4)
        else:
            first, second = 0.3, 0.8
        symbols.append("a" if uniform < first else "b" if uniform < second else "c")
    return symbols


@cache
def simulated(name, lean=0.0, *, authors=6, each=3, length=300, gaps=False, fields=True, drift=0.0):
    """Documents of unequal lengths, by authors who differ. `drift` is added to `lean` from 1920 on."""
    rng = np.random.default_rng(list(name.encode()))
    documents, metadata = {}, []
    for author in range(authors):
        habit = 0.2 * (rng.random() - 0.5)
        for piece in range(each):
            year = 1900 + (40 * author) // authors + piece
            symbols = chain(rng, int(length * (0.6 + 0.8 * rng.random())), lean + habit + drift * (year >= 1920))
            if gaps:
                symbols = [None if rng.random() < 0.03 else symbol for symbol in symbols]
            documents[f"{name}-{author}-{piece}"] = symbols
            genre = ["essay", "letter"][(author + piece) % 2]
            region = ["north", "south"][author % 2]
            metadata.append(
                {"author": f"{name}{author}", "genre": genre, "region": region, "year": year, "w": 1 + piece}
            )
    return vlmc.Corpus.from_sequences(documents, name=name, metadata=metadata if fields else None)


def pair(**options):
    return [simulated("A", **options), simulated("B", 0.18, **options)]


def triple(**options):
    return [*pair(**options), simulated("C", -0.1, **options)]


def drifting(**options):
    return simulated("T", authors=12, drift=0.25, **options)


def prose(rng, style, sentences):
    def pick(words):
        return words[int(len(words) * rng.random() ** (1 + style))]

    text = ""
    for _ in range(sentences):
        words = []
        for _ in range(2 + int(5 * rng.random())):
            words += [pick(_SMALL_WORDS)] if rng.random() < 0.8 - 0.3 * style else []
            words.append(pick(_LARGE_WORDS) + ("," if rng.random() < 0.1 else ""))
        text += " ".join(words).rstrip(",").capitalize() + (". " if rng.random() < 0.8 else "?\n\n")
    return text.strip()


def write_files(folder):
    """The files that the programs read, by paths relative to `folder`."""

    def write(path, text):
        Path(folder, path).parent.mkdir(exist_ok=True)
        Path(folder, path).write_bytes(text.encode())

    rng, rows = np.random.default_rng(1), []
    for side, style in (("first", 0.0), ("second", 0.9)):
        for index in range(12):
            file, text = f"{side}-{index:02}.txt", prose(rng, style + 0.08 * (index // 2), 25 + index)
            write(f"{side}/{file}", text)
            fields = {"author": f"{side}{index // 2}", "genre": ["essay", "letter"][index % 2]}
            rows.append({"file": file, "side": side, **fields, "year": 1900 + len(rows), "text": text})
    table = pd.DataFrame(rows)
    write("about.csv", table.drop(columns="text").to_csv(index=False, lineterminator="\n"))
    write("texts.csv", table.drop(columns="file").to_csv(index=False, lineterminator="\n"))
    write("letter.txt", prose(rng, 0.1, 50) + "\n\n" + prose(rng, 1.1, 50))
    for language, text in OTHER_LANGUAGES.items():
        write(f"{language}.txt", text)
    write("symbols.txt", "\n".join(" ".join(chain(rng, 300, 0.0)) for _ in range(8)))
    write("gaps.txt", "a b * c a * * b\nc * a\n")
    write("genome.fasta", ">one\n" + "".join(chain(rng, 300, -0.2) + chain(rng, 300, 0.4)).upper().replace("B", "G"))
    write("treebank.conllu", _treebank(rng))
    write("speech.TextGrid", _textgrid(rng))


def _treebank(rng):
    tokens = [("the", "DET", "_", "det"), ("dogs", "NOUN", "Number=Plur", "nsubj:pass")]
    tokens += [("runs", "VERB", "Number=Sing|Tense=Pres", "root"), ("road", "NOUN", "Number=Sing", "obj")]
    lines = []
    for sentence in range(12):
        lines += [f"# newdoc id = d{sentence}"] if sentence % 4 == 0 else []
        for place in range(1, 7):
            word, tag, features, relation = tokens[int(4 * rng.random())]
            lines.append(f"{place}\t{word}\t{word}\t{tag}\t_\t{features}\t{place - 1}\t{relation}\t_\t_")
        lines.append("")
    return "\n".join(lines) + "\n"


def _textgrid(rng):
    times = np.r_[0, np.cumsum(0.05 + 0.3 * rng.random(40))].round(3)
    lines = ['File type = "ooTextFile"', 'Object class = "TextGrid"', "", 0, times[-1], "<exists>", 1]
    lines += ['"IntervalTier"', '"syllables"', 0, times[-1], 40]
    for index, label in enumerate(chain(rng, 40, 0.0)):
        lines += [times[index], times[index + 1], f'"{label}"']
    return "\n".join(map(str, lines)) + "\n"
