"""An imported town as objects, and the plot that is picked in it.

All but `marks` load shapely, so they are imported only when they are first needed.
"""
