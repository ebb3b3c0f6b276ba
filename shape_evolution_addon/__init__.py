"""The Blender front end: the only code that imports bpy. It never imports numba."""
