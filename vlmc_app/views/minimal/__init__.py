"""The sections of the Minimal model page."""
