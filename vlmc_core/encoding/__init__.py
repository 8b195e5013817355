"""Encoders, which turn documents into symbols."""
