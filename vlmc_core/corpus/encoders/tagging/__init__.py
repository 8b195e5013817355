"""Tags for raw text, from an optional spaCy model."""
