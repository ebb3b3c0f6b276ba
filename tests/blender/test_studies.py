import base64
import json
import shutil

import bpy
import numpy as np
import pytest
from scenes import champion, inventory, kept, ops, select, world_points
from studying import rows_of, study_of, written_without_dask

from shape_evolution.core.geometry.obj import read_obj
from shape_evolution.core.storage.packing import compress, expand

STUDY = """seeds = 2\n[search]\ngenerations = 5
    [grid]\nsearch.population = [10, 20, 30]\ndesign.length = [12, 16, 20]"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    made = tmp_path_factory.mktemp("study")
    written_without_dask(study_of(made, STUDY, "city_site"), made)
    return made


def best_row(folder, cell):
    rows = [row for row in rows_of(folder / "trials.csv") if row["cell"] == str(cell)]
    return max(rows, key=lambda row: (-len(row["unmet"].split()), float(row["score"])))


def shown(folder, cell, suffix=""):
    return bpy.data.objects[f"Cell {cell:02} Seed {best_row(folder, cell)['seed']}{suffix}"]


def test_champions_stand_apart_as_in_the_grid_with_their_settings(folder):
    ops.load_preset(name="city_site")
    site = np.concatenate([world_points(o) for o in bpy.data.objects if o.type == "MESH"])
    ops.load_study(filepath=str(folder / "report.html"))
    points = [world_points(shown(folder, cell)) for cell in range(1, 10)]
    assert all(points[n][:, 0].max() < points[n + 1][:, 0].min() for n in (0, 1, 3, 4, 6, 7))
    assert all(points[n][:, 1].min() > points[n + 3][:, 1].max() for n in range(6))
    assert np.concatenate(points)[:, 0].max() < site[:, 0].min()
    row = best_row(folder, 6)
    assert shown(folder, 6, " Label").data.body.split("\n")[:3] == [
        "population 20",
        "length 20",
        f"seed {row['seed']}, score {float(row['score']):.3f}",
    ]


def test_one_is_kept_on_the_site_from_a_reopened_file_without_the_folder(folder, tmp_path):
    ops.load_study(filepath=str(shutil.copytree(folder, tmp_path / "copy")))
    shutil.rmtree(tmp_path / "copy")
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "study.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "study.blend"))
    select(shown(folder, 5, " Label"))
    design = kept()
    assert design["genome"] == best_row(folder, 5)["genome"]
    measured = read_obj(folder / "cells" / "cell_05.obj").vertices
    assert world_points(design) == pytest.approx(measured, abs=1e-4)
    ops.clear_study()
    assert design.name in bpy.context.scene.objects


def test_its_brief_evolves_the_same_champion_again(folder):
    ops.load_study(filepath=str(folder))
    select(shown(folder, 8))
    ops.use_study_brief()
    ops.evolve()
    assert champion() == best_row(folder, 8)["genome"]


def test_loading_again_replaces_and_clearing_spares_what_was_moved(folder):
    ops.load_study(filepath=str(folder))
    once = inventory()
    ops.load_study(filepath=str(folder))
    assert inventory() == once
    moved = shown(folder, 2)
    moved.location.z += 5
    ops.clear_study()
    assert list(bpy.data.objects) == [moved] and not bpy.data.texts and not bpy.data.curves


def test_a_bad_folder_is_refused_and_the_gallery_stays(folder, tmp_path):
    def refused(said):
        with pytest.raises(RuntimeError, match=said):
            ops.load_study(filepath=str(tmp_path))

    ops.load_study(filepath=str(folder))
    before, path = inventory(), tmp_path / "gallery.json"
    refused("is not a study's folder")
    text = (folder / "gallery.json").read_text()
    path.write_text(text[:-99])
    refused("is damaged")
    path.write_text('{"format": 2}')
    refused("update Shape Evolution")
    gallery = expand(base64.b64decode(json.loads(text)["gallery"]))
    gallery["champions"][3]["model"]["body"]["corners"][0] = 10**6
    path.write_text(
        json.dumps({"format": 1, "gallery": base64.b64encode(compress(gallery)).decode()})
    )
    refused("is damaged")
    assert inventory() == before
