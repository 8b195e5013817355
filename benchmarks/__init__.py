"""Timings, which no test makes."""
