"""Encoders turn documents into symbols."""
