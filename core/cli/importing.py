"""The command `site`: its options, and how messages spell them."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path

from ..api.arguments import as_place, as_radius
from ..errors import UserError, clipped
from ..text.numerals import as_number
from .console import as_argument, show, tell

_FIELDS = ("height", "storeys", "width", "name")


def add_options(site: ArgumentParser) -> None:
    add = site.add_argument
    add("files", type=Path, nargs="+", metavar="FILE", help="maps, drawings, models or terrain")
    add("--out", type=Path, required=True, metavar="DIR", help="folder for the brief and meshes")
    add("--at", type=_place, metavar="LATITUDE,LONGITUDE", help="a place on the plot")
    add("--radius", type=_radius, default=0.0, metavar="METRES", help="round it; default: all")
    plot = site.add_mutually_exclusive_group().add_argument
    plot("--parcel", action="append", metavar="NAME", help="the plot; repeat it to join several")
    plot("--block", action="store_true", help="make the street block the plot")
    add("--crs", action="append", metavar="[FILE=]CODE", help="the reference system, as EPSG:2154")
    add("--units", action="append", metavar="[FILE=]UNIT", help="of a drawing, such as m or mm")
    uses = "parcels, buildings, streets, terrain or none"
    add("--layer", action="append", metavar="NAME=USE", help=f"the use is {uses}")
    for key in _FIELDS:
        add(f"--{key}", metavar="FIELD", help=f"the field that has the {key}")
    add("--height-unit", metavar="UNIT", help="of that field: m, ft, cm or mm")
    add("--language", default="blocks", help="of the brief; default: blocks")


def write_site(options: Namespace) -> None:
    from ..api import importing

    fields = {key: getattr(options, key) for key in _FIELDS} | {"unit": options.height_unit}
    layers = [text.rpartition("=")[::2] for text in options.layer or ()]
    if bare := [use for name, use in layers if not name]:
        raise UserError(f"--layer needs a name and a use, as in '{clipped(bare[0])}=buildings'.")
    request = importing.Request(
        options.files,
        options.out,
        options.at,
        options.radius,
        crs=dict(map(_by_file, [*(options.units or ()), *(options.crs or ())])),
        layers=dict(layers),
        fields={key: name for key, name in fields.items() if name is not None},
        parcels=options.parcel or (),
        block=options.block,
        language=options.language,
    )
    show([str(importing.write_site(request, tell, _flag))])


def _by_file(text: str) -> tuple[str, str]:
    """Part FILE=CODE. A code alone may have "=" in it too, as in "+proj=utm +zone=33"."""
    file, _, code = text.partition("=")
    return (file, code) if code and "." in file and not set(file) & set('+["') else ("", text)


def _flag(option: str, subject: str, value: str) -> str:
    text = f"{subject}={value}" if subject else value
    return f"--{option}" + f"{'=' if option == 'at' else ' '}{as_argument(text)}" * bool(text)


def _place(text: str) -> tuple[float, float]:
    """Read two numbers, which may have decimal commas if a semicolon or a space parts them."""
    parts = text.split(",") if text.count(",") == 1 else text.replace(";", " ").split()
    try:
        return as_place([float(part.strip(" ,").replace(",", ".")) for part in parts])
    except (ValueError, UserError):
        wanted = "a latitude and a longitude in degrees, such as 48.1,-1.68"
        raise ArgumentTypeError(f"must be {wanted}, not '{clipped(text)}'") from None


def _radius(text: str) -> float:
    try:
        return as_radius(as_number(text) or text)
    except UserError as error:
        raise ArgumentTypeError(str(error).removeprefix("radius ")) from None
