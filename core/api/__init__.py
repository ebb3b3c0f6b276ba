"""The Python API, and the work that it shares with the command line.

`functions` and `objects` hold the public names, and load no numba until there is work to do.
"""
