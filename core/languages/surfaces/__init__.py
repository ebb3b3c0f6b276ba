"""Surfaces grown by map L-systems, after Martin Hemberg's GENR8."""
