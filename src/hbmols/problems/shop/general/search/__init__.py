"""The compiled kernels of general shops, and their own local search."""
