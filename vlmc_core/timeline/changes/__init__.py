"""Change points within one sequence (Lungu, Papageorgiou and Kontoyiannis)."""
