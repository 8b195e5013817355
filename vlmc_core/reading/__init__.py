"""From files to documents, and from those to corpora."""
