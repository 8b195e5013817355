"""Model files and projects."""
