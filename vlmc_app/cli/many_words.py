"""Reading for stylometry, which does best by a long list of words."""

from argparse import Namespace

from vlmc_app.cli.corpus_options import read_corpora, reading_options
from vlmc_app.cli.output import warn
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.encoders.options import options_of
from vlmc_core.corpus.reading import list_files, read_alike
from vlmc_core.design.alike import MANY_WORDS
from vlmc_core.errors import InputError


def read_with_many_words(arguments: Namespace) -> list[Corpus]:
    if arguments.corpus_as is None and _is_prose(arguments):
        arguments.corpus_as = "words"
        warn(["The texts were encoded as words, since no encoder was given. Choose another with --as."])
    if arguments.corpus_as == "words" and arguments.corpus_top is None and arguments.corpus_vocabulary is None:
        arguments.corpus_top = MANY_WORDS["top"]
    return read_corpora(arguments.paths, arguments)


def _is_prose(arguments: Namespace) -> bool:
    """Whether the first file would be read as rhythm, though no option of that encoder was given."""
    options = {key: value for key, value in reading_options(arguments).items() if key not in ("where", "metadata")}
    own = {each.key for each in options_of("rhythm")} - {each.key for each in options_of("words")}
    tables = arguments.corpus_metadata
    try:
        first = [file for file in list_files(arguments.paths[0]) if not (tables and file.samefile(tables))][:1]
        return own.isdisjoint(options) and read_alike([first], **options)[0].encoder.get("as") == "rhythm"
    except (InputError, OSError):  # the real reading says what is wrong
        return False
