"""Stepped buildings: each storey stands back from the one below."""
