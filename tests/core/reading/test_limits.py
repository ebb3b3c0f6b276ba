import math
import os
import re
import sys
from pathlib import Path

import numpy as np
import pytest

import shape_evolution
from shape_evolution.core import limits
from shape_evolution.core.brief.presets import load_preset
from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.brief.search_settings import SEARCH_SETTINGS
from shape_evolution.core.errors import UserError
from shape_evolution.core.geometry.mesh import Mesh
from shape_evolution.core.geometry.obj import read_obj
from shape_evolution.core.geometry.right_angles import MOST_CORNERS
from shape_evolution.core.languages import SPECS
from shape_evolution.core.languages.blocks import rulebook
from shape_evolution.core.languages.carving.moves import FREE_MOVES
from shape_evolution.core.languages.forms import tokens
from shape_evolution.core.languages.surfaces import derivation
from shape_evolution.core.languages.surfaces import settings as surfaces
from shape_evolution.core.search.problem import Problem
from shape_evolution.core.study import reader as studies

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on memory")
BLOCKS = 'language = "blocks"\n'
TRIANGLE = "v 0 0 0\nv 1 0 0\nv 0 1 0\n"


def highest(key, language=None):
    settings = SPECS[language].settings if language else SEARCH_SETTINGS
    return next(setting.high for setting in settings if setting.key == key)


IN_THE_CODE = {
    "Population": highest("population"),
    "Generations": highest("generations"),
    "Ideas": highest("ideas"),
    "Genome of carving": FREE_MOVES,
    "Genome of blocks": highest("length", "blocks"),
    "Genome of forms": highest("length", "forms"),
    "Genome of surfaces": derivation.GENES,
    "Lattice": highest("lattice", "blocks"),
    "Growth steps": highest("steps", "surfaces"),
    "Faces of a surface": surfaces.MOST_FACES,
    "Edges of a surface": surfaces.MOST_EDGES,
    "Faces of a form": highest("most_faces", "forms"),
    "Operators of a form": highest("most_operators", "forms"),
    "Rooms": SPECS["plans"].listing.most,
    "Storeys of a plan": highest("storeys", "plans"),
    "Corners of a plan": MOST_CORNERS,
    "Suns": limits.SUNS,
    "Sun path": limits.SUN_PATH_STEPS,
    "Attractors": limits.POINTS,
    "Solids": limits.ENTRIES,
    "Site faces": limits.FACES,
    "Site vertices": limits.VERTICES,
    "Site corners": limits.CORNERS,
    "One face": limits.FACE_CORNERS,
    "An outline": limits.OUTLINE_POINTS,
    "A seed": limits.SEED_CORNERS,
    "A seed solid": limits.SEED_FACES,
    "Protected windows": limits.WINDOWS,
    "Gap between imported files": limits.FILES_APART,
    "Imported buildings": limits.TOWN_BUILDINGS,
    "Imported parcels": limits.TOWN_PARCELS,
    "Imported streets": limits.TOWN_STREETS,
    "Radius of an import": limits.TOWN_RADIUS,
    "GeoJSON, CityJSON or OpenStreetMap file": limits.MAP_TEXT_SIZE,
    "GeoPackage, or each part of a Shapefile": limits.MAP_SIZE,
    "Features in a map's file": limits.FEATURES,
    "DXF file": limits.DRAWING_SIZE,
    "Entities of a drawing": limits.DRAWN_THINGS,
    "Points of a drawing's curves and meshes": limits.DRAWN_POINTS,
    "Blocks within blocks": limits.BLOCK_DEPTH,
    "ASCII grid": limits.GRID_CELLS,
    "List of points": limits.LEVEL_ROWS,
    "Files in a folder, or in archives": limits.MAP_FILES,
    "Archives, once unpacked": limits.UNPACKED_SIZE,
    "Coordinates": limits.FURTHEST,
    "Brief, study, grammar or program": limits.TEXT_SIZE,
    "OBJ file": limits.OBJ_SIZE,
    "Genome list": limits.GENOME_LIST_SIZE,
    "Genomes in a list": limits.GENOMES,
    "One genome as text": limits.GENOME_TEXT,
    "Nesting in TOML": limits.NESTING,
    "Words of a grammar": limits.GRAMMAR_WORDS,
    "Words of a program": limits.PROGRAM_WORDS,
    "Brackets in a program": tokens.MOST_NESTING,
    "Calls in a program": tokens.MOST_DEPTH,
    "Rules for flats": rulebook.MOST_RULES,
    "One flat": rulebook.MOST_FLAT_CELLS,
    "Seeds of a study": studies.MOST_SEEDS,
    "Cells of a study": studies.MOST_CELLS,
}


def test_the_table_in_the_docs_is_the_code_s():
    page = (Path(shape_evolution.__file__).parent / "docs" / "limits.md").read_text("utf-8")
    rows = re.findall(r"^\| (\w[^|]*) \| ([\d,]+)", page, re.MULTILINE)
    stated = {what: int(number.replace(",", "")) for what, number in rows}
    assert stated == {what: getattr(limit, "most", limit) for what, limit in IN_THE_CODE.items()}
    declared = [value for value in vars(limits).values() if isinstance(value, limits.Limit)]
    assert all(any(limit is listed for listed in IN_THE_CODE.values()) for limit in declared)


def test_a_site_may_reach_its_limits():
    site = {"suns": [{"towards": [0, 0, 1]}] * 5000, "attractors": [{"at": [0, 0, 1]}] * 2000}
    read = read_brief({"language": "blocks", "site": site}, None).site
    assert (len(read.suns), len(read.attractors)) == (5000, 2000)


def test_meshes_count_together_wherever_they_come_from():
    faces = 700_000
    mesh = Mesh(np.eye(3), np.tile([0, 1, 2], faces), np.arange(0, 3 * faces + 1, 3))
    data = {"language": "blocks", "site": {"attractors": [{"mesh": name} for name in "abc"]}}
    with pytest.raises(UserError, match="With 'c', the site has 2,100,000 faces, and 2,000,000 is"):
        read_brief(data, lambda *_: mesh)


@pytest.mark.parametrize("name", ["FACES", "VERTICES", "CORNERS"])
def test_an_obj_file_is_counted_however_it_is_laid_out(tmp_path, monkeypatch, name):
    monkeypatch.setattr(limits, name, getattr(limits, name)._replace(most=5))
    (tmp_path / "a.obj").write_text("\tV\t0 0 0\n\tV\t1 0 0\n\tV\t0 1 0\n\tF\t1 2 3\n" * 6)
    with pytest.raises(UserError, match=f"more than the limit of 5 {name.lower()}"):
        read_obj(tmp_path / "a.obj")


def listed(key, entry, count):
    return f"{BLOCKS}[site]\n{key} = [{f'{entry},' * count}]"


def scripted(language, text):
    return f"language = '{language}'\n[design]\n{SPECS[language].text.text_key} = '''{text}'''"


def meshed(key, name):
    return listed(key, f"{{ mesh = '{name}' }}", 1)


RING = [[round(100 * f(n / 800), 3) for f in (math.cos, math.sin)] for n in range(5001)]
PATH = "\n[site.sun_path]\nlatitude = 80\nstep_minutes = 1\n"
DAYS = np.arange("1900-01-01", "1910-01-01", dtype="M8[D]").astype(str).tolist()
AXIOM = "Edge + Edge + Edge\n"
FLATS = "[cells]\nL = 'living'\n[[flats]]\nplan = [\"{}\"]\n"
# Each brief, and the words of its refusal.
TOO_MUCH = {
    "population": (BLOCKS + "[search]\npopulation = 1_000_000_000", "population .* to 100,000"),
    "length": (BLOCKS + "[design]\nlength = 1e12", "length .* to 4,096"),
    "lattice": (BLOCKS + "[design]\nlattice = [9999, 9999, 9999]", "lattice .* to 64"),
    "steps": ('language = "surfaces"\n[design]\nsteps = 99', "steps .* to 30"),
    "digits": (BLOCKS + "[search]\nseed = " + "9" * 1_000_000, "search.seed must be"),
    "hex": (BLOCKS + "[search]\nseed = 0x" + "f" * 1_000_000, "search.seed must be"),
    "brackets": ("a = " + "[" * 1_000_000, "line 1 .* 16 levels of nesting"),
    "tables": ("a = " + "{a=" * 1_000_000, "16 levels of nesting"),
    "dots": ("a" + ' . "a"' * 500_000 + " = 1", "16 levels of nesting"),
    "quotes": ("a = " + '"\\' * 200_000, "not valid TOML"),
    "accents": ('language = "' + "\u0301\u0323" * 100_000 + '"', "language cannot be"),
    "suns": (listed("suns", "{ towards = [0, 0, 1] }", 5001), "5,001 suns, and 5,000"),
    "sun_path": (BLOCKS + PATH + f"dates = {DAYS[:365]}", "525,600 steps, and 8,784"),
    "moments": (BLOCKS + PATH + f"to_hour = 0.04\ndates = {DAYS}", "10,956 steps, and 8,784"),
    "all_suns": (
        listed("suns", "{ towards = [0, 0, 1] }", 4000) + PATH + "date = 2027-06-21",
        "5,440 suns, and 5,000",
    ),
    "attractors": (listed("attractors", "{ at = [0, 0, 1] }", 2001), "2,001 points, and 2,000"),
    "cloud": (meshed("repellers", "cloud.obj"), "2,001 points, and 2,000"),
    "solids": (listed("context", "{}", 20_001), "20,001 entries, and 20,000"),
    "outline": (listed("context", f"{{ outline = {RING} }}", 1), "5,001 points, and 5,000"),
    "seed": (listed("seeds", f"{{ outline = {RING[:2001]} }}", 1), "2,001 corners, and 2,000"),
    "rooms": ('language = "plans"\n' + "[[design.rooms]]\n" * 41, "41 entries, and 40"),
    "windows": (meshed("windows", "many.obj"), "10,001 faces to protect, and 1,000"),
    "seed_solid": (meshed("seed_solids", "many.obj"), "10,001 faces, and 10,000"),
    "faces": (meshed("context", "city.obj"), "2,000,001 faces, and 2,000,000"),
    "face": (meshed("context", "face.obj"), "line 4: .* 10,000 corners"),
    "mesh_size": (meshed("context", "huge"), "10,000 MB, and 200 is"),
    "mesh_device": (meshed("context", "/dev/zero"), "it is a device or a pipe"),
    "mesh_pipe": (meshed("context", "pipe"), "it is a device or a pipe"),
    "script_size": (BLOCKS + "[design]\ngrammar = 'huge'", "10,000 MB, and 5 is"),
    "grammar": (scripted("surfaces", "[" * 4_000_000), "20,000 words"),
    "successors": (
        scripted("surfaces", AXIOM + "Edge " * 9000 + "->" + " Edge Weight 1" * 3000),
        "written out, .* 20,000 words",
    ),
    "program": (scripted("forms", "A depth 1; A ->" + " B" * 2_000_000), "100,000 words"),
    "repeats": (scripted("forms", "A depth 1; A ->" + "{" * 9000), "nest 16 deep"),
    "calls": (scripted("forms", "A depth 99; A -> A A"), "from 1 to 12"),
    "flat": (scripted("blocks", FLATS.format("L" * 10_000) + "[[rules]]"), "limit of 32 cells"),
    "rules": (scripted("blocks", FLATS.format("L") + "[[rules]]\n" * 101), "1 to 100"),
}
COMMANDS = {
    "size": (["check", "huge"], "10,000 MB, and 5 is"),
    "device": (["check", "/dev/zero"], "it is a device or a pipe"),
    "pipe": (["check", "pipe"], "it is a device or a pipe"),
    "folder": (["check", "."], "it is a folder"),
    "name": (["check", "a" * 100_000], "There is no preset"),
    "study_size": (["study", "huge", "--out", "out"], "10,000 MB, and 5 is"),
    "study_seeds": (["study", "seeds.study", "--out", "out"], "from 1 to 1,000"),
    "study_cells": (["study", "cells.study", "--out", "out"], "1,000,000 cells, and 200"),
}
MEASURING = {
    "mesh": (["--mesh", "huge"], "10,000 MB, and 200 is"),
    "list_size": (["--genomes", "huge"], "10,000 MB, and 200 is"),
    "list_device": (["--genomes", "/dev/zero"], "it is a device or a pipe"),
    "list_pipe": (["--genomes", "pipe"], "holds no genomes"),
    "list_length": (["--genomes", "list.txt"], "limit of 100,000 genomes"),
    "genome": (["--genome", "1 " * 600_000], "1,200,000 characters, and 1,000,000"),
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder, values = tmp_path_factory.mktemp("limits"), list(range(2, 1002))
    texts = {
        **{f"{name}.toml": text for name, (text, _) in TOO_MUCH.items()},
        "cloud.obj": "".join(f"v {n} 0 0\n" for n in range(2001)),
        "many.obj": TRIANGLE + "f 1 2 3\n" * 10_001,
        "city.obj": TRIANGLE + "f 1 2 3\n" * 2_000_001,
        "face.obj": TRIANGLE + "f" + " 1 2 3" * 1_000_000,
        "list.txt": "1\n" * 5_000_000,
        "seeds.study": "brief = 'tower'\nseeds = 1e15",
        "cells.study": f"brief = 'tower'\n[grid.design]\nlength = {values}\nmodule = {values}",
        "growth.toml": scripted("surfaces", AXIOM + "Edge ->" + " Edge" * 99 + "\nAngle 9")
        + "\nsteps = 30",
    }
    for name, text in texts.items():
        (folder / name).write_text(text, "utf-8")
    with (folder / "huge").open("wb") as sparse:
        sparse.truncate(10**10)
    os.mkfifo(folder / "pipe")
    return folder


def assert_refused(cases, folder, **cap):
    from capped import outcomes

    answers = outcomes({name: command for name, (command, _) in cases.items()}, folder, **cap)
    assert {
        name: printed
        for name, (status, printed) in answers.items()
        if not (status == 2 and len(printed) < 1000 and re.search(cases[name][1], printed))
    } == {}


@on_linux
def test_past_a_limit_the_refusal_takes_little_memory_and_time(folder):
    briefs = {name: (["check", f"{name}.toml"], words) for name, (_, words) in TOO_MUCH.items()}
    assert_refused(briefs | COMMANDS, folder, megabytes=500, seconds=30)


@on_linux
def test_so_does_that_of_what_is_to_be_measured(folder):
    Problem(load_preset("koch")).perform()  # compiled now, where there is no cap
    cases = {name: (["measure", "tower", *own], words) for name, (own, words) in MEASURING.items()}
    cases["growth"] = ["measure", "growth.toml"], "At step 3 of 30 .* limit of 1,200,000 edges"
    assert_refused(cases, folder, megabytes=2000, seconds=40)
