"""Studies: one brief, run over seeds and a grid of settings."""
