"""Sentences that several kinds of model share."""


def one_law(name: str, depth: int | None) -> str:
    """Of a model with no context but the root. `depth` is the bound of its fit, or None if it was not fitted."""
    if depth == 0:
        return f"At depth 0 no past is looked at, so {name} gets one law. Raise the depth to look for memory."
    if depth is None:
        return f"{name} has no memory: one law serves after every past."
    return f"{name} shows no memory with these settings: one law serves after every past."
