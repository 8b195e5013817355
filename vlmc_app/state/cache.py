"""Results that are computed once, for every visitor who brings the same input.

`st.cache_data` will not do: it hashes only a sample of a large array, and so can return another corpus's result.
"""

import dataclasses
import hashlib
from collections.abc import Callable, Hashable, Mapping
from typing import Any, ParamSpec, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from vlmc_app.state.memory import BoundedStore
from vlmc_core.corpus.corpus import Corpus

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

MISSING: Any = object()
RESULTS = BoundedStore(max_bytes=2**30, max_items=2_000)
_identities: WeakKeyDictionary[Any, object] = WeakKeyDictionary()


def cached(function: Callable[Arguments, Value], *args: Arguments.args, **kwargs: Arguments.kwargs) -> Value:
    """`function(*args, **kwargs)`, for a pure module-level function. The result is shared, so never change it."""
    key = call_key(function, args, kwargs)
    value = RESULTS.get(key, MISSING)
    if value is MISSING:
        value = function(*args, **kwargs)
        RESULTS.put(key, value)
    return value


def call_key(function: Callable[..., Any], args: tuple[Any, ...], kwargs: Mapping[str, Any]) -> Hashable:
    if "<" in function.__qualname__ or hasattr(function, "__self__"):
        raise TypeError(
            f"{function.__qualname__} may hold state that its arguments do not show. Cache a plain function."
        )
    return (function.__module__, function.__qualname__, _key(args), _key(kwargs))


def _key(value: Any) -> Any:
    """Corpora and plain values count by content. Frozen results count by identity, as they come from this cache."""
    if type(value) in (float, int, str):  # most are, and the checks below are slow
        return (type(value), value)
    if isinstance(value, Corpus):
        return value.digest
    if isinstance(value, bytes):
        return hashlib.sha256(value).digest()
    if isinstance(value, np.ndarray):
        return (value.dtype.str, value.shape, _key(value.tobytes()))
    if isinstance(value, Mapping):
        return ("mapping", *((name, _key(item)) for name, item in value.items()))
    if isinstance(value, list | tuple):
        return tuple(map(_key, value))
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        if type(value).__eq__ is object.__eq__ and hasattr(value, "__weakref__"):
            return _identities.setdefault(value, object())
        return (type(value), *(_key(getattr(value, field.name)) for field in dataclasses.fields(value)))
    return (type(value), value)
