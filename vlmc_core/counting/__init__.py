"""The count tree and its compiled kernels."""
