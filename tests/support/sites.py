"""A site with every role, built plainly, and what it takes to build it in other ways."""

from itertools import pairwise

import bpy
import numpy as np
from mathutils import Matrix, Vector

from shape_evolution.core.geometry.mesh import Mesh
from shape_evolution.core.site.model import SHAPE_KEYS
from shape_evolution.shape_evolution_addon.scene.reading import scene_brief

SQUARE = [(-4, -3, 0), (6, -3, 0), (6, 5, 0), (-4, 5, 0)]


def new(name, data=None, role="NONE", home=None, **values):
    obj = bpy.data.objects.new(name, data)
    (home or bpy.context.scene.collection).objects.link(obj)
    obj.shape_evolution.role = role
    for key, value in values.items():
        setattr(obj, key, value)
    return obj


def mesh(points, faces=(), edges=()):
    data = bpy.data.meshes.new("Mesh")
    data.from_pydata(points, edges, faces)
    return data


def cuboid(low, high):
    shape = Mesh.box(low, high)
    return mesh(shape.vertices.tolist(), shape.faces())


def face(points):
    return mesh(points, [range(len(points))])


def curve(points, kind="POLY", **values):
    data = bpy.data.curves.new("Curve", "CURVE")
    data.dimensions = "3D"
    spline = data.splines.new(kind)
    spline.points.add(len(points) - 1)
    spline.use_cyclic_u = True
    for point, corner in zip(spline.points, points, strict=True):
        point.co = (*corner, 1)
    for key, value in values.items():
        setattr(data, key, value)
    return data


def collection(name, in_scene=False):
    made = bpy.data.collections.new(name)
    if in_scene:
        bpy.context.scene.collection.children.link(made)
    return made


def instance(name, of, role="NONE", home=None, **values):
    return new(name, None, role, home, instance_type="COLLECTION", instance_collection=of, **values)


def add_nodes(obj, *kinds):
    """A chain of Geometry Nodes, which it returns."""
    group = bpy.data.node_groups.new("Nodes", "GeometryNodeTree")
    for side in ("INPUT", "OUTPUT"):
        group.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    names = "NodeGroupInput", *(f"GeometryNode{kind}" for kind in kinds), "NodeGroupOutput"
    nodes = list(map(group.nodes.new, names))
    for before, after in pairwise(nodes):
        if after.inputs[0].type == "GEOMETRY":
            group.links.new(before.outputs[0], after.inputs[0])
    obj.modifiers.new("Nodes", "NODES").node_group = group
    return nodes[1:-1]


def every_role(home=None):
    """In metres, with no transform but the markers' own."""
    aim = Vector((0, -0.8, 0.6)).to_track_quat("Z", "Y").to_euler()
    plot = [(-19, -15, 0), (19, -15, 0), (19, 15, 0), (-19, 15, 0)]
    objects = [
        new("Sun", bpy.data.lights.new("Sun", "SUN"), "SUN", home, rotation_euler=aim),
        new("Sky", None, "SUN", home, location=(30, 0, 40)),
        new("Pull", None, "ATTRACTOR", home, location=(9, 2, 14)),
        new("Cloud", face([(0, 0, 9), (2, 0, 9), (0, 3, 11)]), "ATTRACTOR", home),
        new("Push", None, "REPELLER", home, location=(-9, 8, 4)),
        new("Envelope", cuboid((-22, -18, 0), (22, 18, 30)), "BOUNDARY", home),
        new("Plot", curve(plot), "BOUNDARY", home),
        new("Oak", cuboid((14, 10, 0), (17, 13, 9)), "OBSTACLE", home),
        new("House", cuboid((-5, 24, 0), (5, 30, 6)), "CONTEXT", home),
        new("Bay", face([(-2, 24, 1), (2, 24, 1), (2, 24, 3), (-2, 24, 3)]), "WINDOW", home),
        new("Lawn", cuboid((8, 20, 0), (16, 26, 0.5)), "GARDEN", home),
        new("Seed", curve(SQUARE), "SEED", home),
        new("Prop", None, "SUPPORT", home, location=(6, 5, 0)),
        new("Terrace", face(SQUARE), "SHADE", home),
        new("Stump", cuboid((-1, -1, 0), (1, 1, 2)), "SEED_SOLID", home),
        new("Floor", face(SQUARE), "OUTLINE", home),
        new("Door", None, "ENTRANCE", home, location=(0, -3, 0)),
        new("Spire", cuboid((80, 0, 0), (84, 4, 50)), "LANDMARK", home),
        new("Massing", cuboid((-6, -5, 0), (6, 5, 20)), "TARGET", home),
    ]
    bpy.data.objects["Cloud"].shape_evolution.use_vertices = True
    bpy.data.objects["Plot"].shape_evolution.height = 24
    bpy.context.scene.shape_evolution.language = "plans"
    return objects


def rescale(objects, factor):
    """As applying the scale would."""
    for obj in objects:
        obj.location *= factor
        if obj.type in ("MESH", "CURVE"):
            radii = [p.radius for s in getattr(obj.data, "splines", ()) for p in s.points]
            obj.data.transform(Matrix.Scale(factor, 4))
            for spline in getattr(obj.data, "splines", ()):
                spline.points.foreach_set("radius", radii)


def site():
    return scene_brief(bpy.context).site


def figures(brief=None):
    """Every number that a brief's site and outline hold, by what it belongs to."""
    brief = brief or scene_brief(bpy.context)
    on, found = brief.site, {"outline": np.array(brief.design.get("outline", ()))}
    found["suns"] = np.array([sun.towards for sun in on.suns])
    found["seeds"] = np.array([[*seed.outline, seed.masses[:3]] for seed in on.seeds])
    for key in ("attractors", "repellers", "supports", "entrances"):
        found[key] = np.array([point.at for point in getattr(on, key)])
    for key in SHAPE_KEYS:
        for number, solid in enumerate(on.entries(key)):
            areas = solid.mesh.area_vectors()
            found[f"{key} {number}"] = np.array(
                [*solid.mesh.bounds(), areas.sum(0), abs(areas).sum(0)]
            )
            found[f"{key} {number} volume"] = np.array(volume(solid.mesh))
    return found


def assert_alike(found, expected):
    assert found.keys() == expected.keys()
    for key, numbers in expected.items():
        np.testing.assert_allclose(found[key], numbers, 1e-4, 5e-3, err_msg=key)


def volume(shape):
    """Negative if it is inside out."""
    firsts = shape.vertices[shape.corners[shape.starts[:-1]]]
    return float(((firsts - shape.bounds()[0]) * shape.area_vectors()).sum() / 3)


def bounds(solids):
    return [solid.mesh.bounds().round(3).tolist() for solid in solids]


def datablocks():
    kinds = "scenes", "objects", "meshes", "curves", "node_groups", "collections"
    return {kind: [(b.name_full, b.users) for b in getattr(bpy.data, kind)] for kind in kinds}
