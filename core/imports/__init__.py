"""Maps, drawings and city models, as a town in true metres. It loads no numba."""
