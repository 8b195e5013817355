"""Limits that every method shares. Input past one is refused before the memory is taken."""

MAX_ALPHABET = 65_535  # one more code, for a document's start, still fits in 16 bits
MAX_DEPTH = 256
MAX_PENALTY = 1e12  # above any gain, and low enough that scores stay finite
MAX_LENGTH = 2_000_000_000  # positions are 32-bit
MAX_NODES = 20_000_000
MAX_ENTRIES = 100_000_000  # counts above zero, by node, group and symbol: 14 bytes each
MAX_MODEL_CELLS = 20_000_000  # contexts × symbols in one model
MAX_STATE_CELLS = 40_000_000  # states × symbols in a model that is run, its inner nodes included
MAX_STATE_SYMBOLS = 100_000_000  # the states' lengths, added up
MAX_JOINT_CORPORA = 10
MAX_JOINT_CELLS = 2**25  # nodes × subsets of corpora
MAX_SIMULATED = 200_000_000
MAX_REPLICATIONS = 100_000
MAX_FILE_BYTES = 200 * 2**20
MAX_PROJECT_BYTES = 2 * 2**30  # once expanded
MAX_WORKERS = 256
MAX_IN_MEMORY = 32_000_000  # characters; a corpus with more is kept in temporary files
