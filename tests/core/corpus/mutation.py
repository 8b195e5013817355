"""Records that are nearly right, for fuzzing the loaders."""

import copy

from hypothesis import strategies as st

_PLAIN = st.sampled_from(
    [None, True, 0, 1, -1, 2, 8, 10**30, 0.5, -0.5, 1e308, "", "0", "a", "<f8", "⟨start⟩", "\ud800"]
)
VALUES = _PLAIN | st.lists(_PLAIN, max_size=3) | st.sampled_from([{}, {"a": 1}, [[]], [{}], [[0]]])


def _places(value, path=()):
    items = value.items() if isinstance(value, dict) else enumerate(value[:3]) if isinstance(value, list) else ()
    for key, item in items:
        yield (*path, key)
        yield from _places(item, (*path, key))


def mutated(record):
    """The record with one value, at any depth, replaced or taken out."""

    def change(path, value, remove):
        holder = changed = copy.deepcopy(record)
        for key in path[:-1]:
            holder = holder[key]
        if remove:
            del holder[path[-1]]
        else:
            holder[path[-1]] = value
        return changed

    return st.builds(change, st.sampled_from(list(_places(record))), VALUES, st.sampled_from([False, False, True]))
