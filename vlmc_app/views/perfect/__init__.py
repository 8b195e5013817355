"""The sections of the Perfect simulation page."""
