"""Its half on change points within one sequence."""
