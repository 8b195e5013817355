"""What changed, and when: over a field such as the year, and within one sequence."""
