"""Apartment blocks from the shape grammar of Chouchoulas's Shape Evolution (2003)."""
