"""The process that searches on Blender's behalf, and the line to it."""
