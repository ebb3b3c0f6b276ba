"""Solids built by evolved programs, after Harrington's generative representations."""
