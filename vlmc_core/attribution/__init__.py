"""Who wrote it? Attribution by the contexts that a text uses."""
