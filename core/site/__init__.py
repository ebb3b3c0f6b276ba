"""Suns, attractors, repellers and the solids that hem a design in."""
