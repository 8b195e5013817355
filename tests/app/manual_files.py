"""Small files under the names that the manual's examples use."""

import csv
from pathlib import Path

import numpy as np

import vlmc_core as vlmc
from tests.core.corpus.made_files import CONLLU, TEXTGRID, docx

ENGLISH = "the of and to a in that it was she with for house river morning remembered letter garden slowly beautiful"
PORTUGUESE = "o a de que e não uma com para os menino casa mar sol bicicleta amarela comprou janela saudade coração"
SYLLABLES = [consonant + vowel for consonant in "bdlmnt" for vowel in "aio"]
AUTHORS = ("Austen", "Brontë", "Eliot")


def prose(style, seed, words=ENGLISH, sentences=30):
    """Words at random. Each style has its own favourites and sentence length. Rare words make it pass for text."""
    words, rng = words.split(), np.random.default_rng([style, seed])
    shares = np.random.default_rng(style).dirichlet(np.full(len(words), 3))
    common = rng.choice(words, (sentences, 4 + 2 * style), p=shares)
    rare = rng.choice(SYLLABLES, (sentences, 2, 3))
    drawn = ([*some, *map("".join, others)] for some, others in zip(common, rare, strict=True))
    return " ".join(" ".join(sentence).capitalize() + "." for sentence in drawn)


def digits(seed, documents=40, length=60):
    source = vlmc.TreeModel.from_laws("01234", {"": [0.2] * 5, "2": [0.5, 0.5, 0, 0, 0], "4": [0, 0, 0.7, 0.3, 0]})
    return ">".join("".join(source.simulate(length, 100 * seed + number)) for number in range(documents))


def write(name, content):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())


def table(name, header, rows):
    with Path(name).open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([header.split(), *rows])


def write_folders():
    for style, folder in enumerate(("poems", "novels")):
        for number in range(8):
            write(f"{folder}/{number}.txt", prose(style, number, PORTUGUESE))
    for style, folder in enumerate(("first", "second", "texts", "new")):
        for number in range(8):
            write(f"{folder}/{number}.txt", prose(style, number))
    for folder in ("first", "second"):
        rows = [(f"{number}.txt", f"{folder} {number}", ("letter", "essay")[number % 2]) for number in range(8)]
        table(f"{folder}/metadata.csv", "file author genre", rows)
    for number in range(12):
        write(f"letters/{number}.txt", prose(number // 6, number))
    table("about.csv", "file date writer", [(f"{n}.txt", f"{1880 + n}-05-13", f"writer {n // 2}") for n in range(12)])
    for number in range(6):
        chapters = (f"Chapter {chapter}\n\n{prose(number % 2, 3 * number + chapter)}" for chapter in (1, 2, 3))
        write(f"books/{number}.txt", "\n\n".join(chapters))
    table("books.csv", "file author year", [(f"{n}.txt", AUTHORS[n % 2], 1815 + 10 * n) for n in range(6)])


def write_tables():
    speeches = [(("Left", "Right")[n % 2], f"speaker {n % 10}", 1990 + n, prose(n % 2, n)) for n in range(20)]
    table("speeches.csv", "party speaker year text", speeches)
    table("novels.csv", "author novel text", [(AUTHORS[n % 3], f"novel {n % 9}", prose(n % 3, n)) for n in range(18)])
    rng = np.random.default_rng(0)
    table("power.csv", "high day", [(int(rng.random() < 0.3 + 0.4 * (n // 12 % 2)), n // 12 % 2) for n in range(400)])
    states = ("school", "work", "home", "NA")
    table("lives.csv", "w t1 t2 t3 t4 t5", [(1 + n % 3 / 2, *rng.choice(states, 5)) for n in range(30)])


def write_files():
    """Into the current folder."""
    write_folders()
    write_tables()
    for seed, name in enumerate(("corpus", "first", "second", "folha", "publico")):
        write(f"{name}.txt", digits(seed))
    write("letter.txt", prose(0, 99, sentences=400))
    write("new.txt", prose(0, 99, PORTUGUESE))
    write("genome.fasta", ">genome\n" + "ACGT" * 50 + "AACC" * 50)
    write("novel.docx", docx(f"<w:p><w:r><w:t>{prose(0, 0)}</w:t></w:r></w:p>"))
    write("talk.TextGrid", TEXTGRID)
    documents = (CONLLU.split("# newdoc")[1].replace("first", f"{'AB'[n % 2]}{n}") for n in range(8))
    write("bank.conllu", "".join(f"# newdoc{document}" for document in documents))
    write("project.vlmc", (Path(__file__).parents[1] / "samples" / "project-format-1.vlmc").read_bytes())
