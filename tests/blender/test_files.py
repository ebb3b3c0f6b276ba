import bpy
import numpy as np
import pytest

from shape_evolution.core.brief.files import load_file
from shape_evolution.core.geometry.obj import read_obj
from shape_evolution.shape_evolution_addon.properties.scene_settings import language_of
from shape_evolution.shape_evolution_addon.scene.reading import scene_brief

pytestmark = pytest.mark.filterwarnings("error:.*blend relative")
ops = bpy.ops.shape_evolution
HOLED = "".join(
    f"v {x} {y} 9\n" for x, y in [(0, 0), (4, 0), (4, 4), (0, 4), (1, 1), (1, 3), (3, 3), (3, 1)]
)
SCRIPTS = {
    "surfaces": "// Façade\nEdge0 + Edge0 + Edge0\nEdge0 \u2013> Edge0 \u2013 Edge1\nAngle 60\n",
    "forms": "A(3) depth 2\nA \u2013> extrude(a \u2013 1) # Façade\n",
    "blocks": '[cells]\nL = “living”\n[[flats]]\nname = "Façade"\nplan = ["L"]\n'
    "[[rules]]\ncorridor = [\u20131, 0]\n",
}


def test_a_brief_from_windows_comes_in_by_a_path_from_the_blend(tmp_path):
    folder = tmp_path / "été 2027"
    (folder / "Trees").mkdir(parents=True)
    (folder / "Trees" / "Chêne.OBJ").write_text(HOLED + "F 1 2 3 4 1 5 6 7 8 5", "utf-16")
    text = 'Language = "Blocks"\r\n[site]\r\ncontext = [{ mesh = ".\\trees\\chêne.obj", up = "Z" }]'
    (folder / "Site.toml").write_bytes(text.encode("cp1252"))
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    ops.import_brief(filepath="//été 2027\\site.toml")
    ops.export_brief(filepath="//été 2027\\copy")
    for brief in (scene_brief(bpy.context), load_file(folder / "copy.toml")):
        assert brief.site.context[0].mesh.area_vectors()[:, 2].sum() == pytest.approx(16 - 4)


@pytest.mark.parametrize("operator", ["import_brief", "export_brief", "open_script", "save_script"])
def test_a_path_that_names_no_file_is_refused(scene, tmp_path, monkeypatch, operator):
    monkeypatch.chdir(tmp_path)
    for path, words in (
        ("", "No file is chosen"),
        ("//a", "not saved yet"),
        (str(tmp_path), "folder"),
    ):
        with pytest.raises(RuntimeError, match=words):
            getattr(ops, operator)(filepath=path)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("language", SCRIPTS)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_script_is_the_same_from_our_button_and_from_the_text_editor(
    scene, tmp_path, language, encoding
):
    scene.shape_evolution.language, text = language, SCRIPTS[language]
    if encoding == "utf-16":  # the Text Editor garbles all but Latin-1
        text = text.translate(str.maketrans("\u2013“”", '-""'))
    (path := tmp_path / "a.txt").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    ops.open_script(filepath=f'"{path}"')
    key = (brief := scene_brief(bpy.context)).language.text.text_key
    assert brief.design[key] == text
    language_of(scene)[1].script = bpy.data.texts.load(str(path))
    assert scene_brief(bpy.context).design[key] == text


def test_a_date_typed_in_the_sidebar_is_read_or_called_ambiguous(scene, tmp_path):
    path = scene.shape_evolution.sun_path
    path.use, path.dates = True, "21 March 2027, 21/06/2027"
    ops.export_brief(filepath=str(tmp_path / "a.toml"))
    assert load_file(tmp_path / "a.toml").site.sun_path["dates"] == ["2027-03-21", "2027-06-21"]
    path.dates = "03/04/2027"
    with pytest.raises(RuntimeError, match="ambiguous"):
        ops.export_brief(filepath=str(tmp_path / "a.toml"))


def test_a_refused_brief_leaves_the_scene_as_it_was(tmp_path):
    ops.load_preset(name="City Site")
    before = scene_brief(bpy.context).digest
    (tmp_path / "a.toml").write_text(
        'language = "forms"\n[site]\nattractors = [{ at = [0, 0, NaN] }]'
    )
    with pytest.raises(RuntimeError, match=r"attractors\[1\].at must be three finite numbers"):
        ops.import_brief(filepath=str(tmp_path / "a.toml"))
    assert scene_brief(bpy.context).digest == before


def test_exporting_spares_a_file_of_the_user_s_that_has_the_script_s_name(tmp_path):
    ops.load_preset(name="koch")
    (tmp_path / "flake.grammar").write_text("mine")
    for _ in range(2):
        ops.export_brief(filepath=str(tmp_path / "flake.toml"))
    assert (tmp_path / "flake.grammar").read_text() == "mine"
    assert "Angle 60" in load_file(tmp_path / "flake.toml").script
    assert len(list(tmp_path.iterdir())) == 3


def test_what_blender_exports_is_read_as_blender_has_it(scene, tmp_path):
    corners = [(0, 0, 1), (4, 0, 1), (4, 1, 2), (1, 1, 2), (1, 3, 4), (0, 3, 4), (9, 9, 9)]
    data = bpy.data.meshes.new("Façade")
    data.from_pydata(corners, [(5, 6)], [range(6)])
    data.uv_layers.new()
    data.color_attributes.active_color = data.color_attributes.new("Paint", "FLOAT_COLOR", "POINT")
    scene.collection.objects.link(bpy.data.objects.new("Façade", data))
    path = tmp_path / "a.obj"
    bpy.ops.wm.obj_export(filepath=str(path), export_colors=True, export_object_groups=True)
    assert all(part in path.read_text("utf-8") for part in ("\nl ", "\nvt ", "\nvn ", "\ng "))
    mesh = read_obj(path)
    assert mesh.vertices == pytest.approx(np.array(corners), abs=1e-5)
    assert mesh.area_vectors()[0] == pytest.approx([0, -6, 6], abs=1e-4)
