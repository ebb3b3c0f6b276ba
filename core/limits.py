"""How much may be read. A setting's range is declared with the setting."""

import math
from typing import NamedTuple

from .errors import UserError


class Limit(NamedTuple):
    """A Limit is the most of something that may be read, with the cure for having more."""

    most: int
    unit: str
    cure: str

    def check(self, subject: object, count: float) -> None:
        if count > self.most:
            raise UserError(
                f"{subject} has {math.ceil(count):,} {self.unit}, "
                f"and {self.most:,} is the limit: {self.cure}."
            )

    def passed_by(self, subject: object) -> str:
        """Return the refusal for a count that was stopped at the limit."""
        return f"{subject} has more than the limit of {self.most:,} {self.unit}: {self.cure}."


MEGABYTE = 1_000_000
FURTHEST = 100_000_000  # m from the origin: beyond any map grid

_CROP = "crop it to the site and its surroundings"
GRID_CELLS = Limit(30_000_000, "cells", _CROP)
LEVEL_ROWS = Limit(5_000_000, "lines", _CROP)
_PURGE = "copy only the site's layers into a new drawing"
DRAWING_SIZE = Limit(100, "MB", _PURGE)
DRAWN_THINGS = Limit(500_000, "entities, with those in its blocks", _PURGE)
DRAWN_POINTS = Limit(10_000_000, "points in its curves and meshes", _PURGE)
BLOCK_DEPTH = Limit(32, "levels of blocks within blocks", "explode some")

TEXT_SIZE = Limit(5, "MB", "check that it is the right one, and keep geometry in OBJ files")
OBJ_SIZE = Limit(200, "MB", "export less, and without normals or UVs")
GENOME_LIST_SIZE = Limit(200, "MB", "split it")
GENOMES = Limit(100_000, "genomes", "split it")
GENOME_TEXT = Limit(1_000_000, "characters", "write one genome on each line")
NESTING = Limit(16, "levels of nesting", "take out the spare brackets or dots")
GRAMMAR_WORDS = Limit(20_000, "words", "shorten it")
PROGRAM_WORDS = Limit(100_000, "words", "shorten it")

_DECIMATE = "decimate it, or leave out what is far away"
FACES = Limit(2_000_000, "faces", _DECIMATE)
VERTICES = Limit(6_000_000, "vertices", _DECIMATE)
CORNERS = Limit(10_000_000, "corners of faces", _DECIMATE)
FACE_CORNERS = Limit(10_000, "corners", "triangulate it")

SUNS = Limit(5000, "suns", "let each stand for more hours")
SUN_PATH_STEPS = Limit(8784, "steps", "use fewer dates or a longer step")  # a leap year's hours
POINTS = Limit(2000, "points", "use fewer, or decimate the mesh that gives them")
ENTRIES = Limit(20_000, "entries", "join some into one mesh")
OUTLINE_POINTS = Limit(5000, "points", "keep only its corners")
TOWN_RADIUS, FILES_APART = 10_000, 5000  # m
_CUT = "give a place, and a radius round it that holds fewer"
TOWN_BUILDINGS = Limit(15_000, "buildings", _CUT)
TOWN_PARCELS = Limit(30_000, "parcels", _CUT)
TOWN_STREETS = Limit(10_000, "streets", _CUT)
SEED_CORNERS = Limit(2000, "corners", "simplify it, as growth divides its sides further")
SEED_FACES = Limit(10_000, "faces", "simplify it")
WINDOWS = Limit(1000, "faces to protect", "choose only the windows that face the site")

_CUT_OUT = "cut out the site and its surroundings, as QGIS can"
MAP_TEXT_SIZE = Limit(200, "MB", _CUT_OUT)
MAP_SIZE = Limit(500, "MB", _CUT_OUT)
FEATURES = Limit(500_000, "features", _CUT_OUT)
MAP_FILES = Limit(1000, "files", "choose only those of the site")
UNPACKED_SIZE = Limit(1000, "MB when unpacked", "unpack it, and choose only the site's files")
