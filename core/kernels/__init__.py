"""Compiling, its cache, machine instructions and random numbers."""
