"""Context-tree models (variable-length Markov chains): read, fit, compare and simulate.

Only the names in `__all__` are public. `__init__.pyi` lists them, and they load on first use, which keeps this quick.

>>> import vlmc_core as vlmc
>>> vlmc.fit_tree(vlmc.Corpus.from_sequences(["ab" * 50]), depth=2).contexts
(('a',), ('b',))
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
__all__.remove("__version__")
