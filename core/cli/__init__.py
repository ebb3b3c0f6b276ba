"""The shape-evolution command."""
