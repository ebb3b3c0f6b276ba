from shape_evolution.core.kernel_cache import load_numba, user_cache

load_numba(user_cache())
