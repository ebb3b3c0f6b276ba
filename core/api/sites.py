"""The public function that imports a site."""

import logging
from collections.abc import Iterable, Mapping

from .arguments import as_path, as_place, as_radius, refusal
from .functions import FilePath, read_brief
from .objects import Brief


def import_site(
    files: FilePath | Iterable[FilePath],
    out: FilePath,
    *,
    at: tuple[float, float] | None = None,
    radius: float | None = None,
    crs: str | Mapping[str, str] | None = None,
    layers: Mapping[str, str] | None = None,
    fields: Mapping[str, str] | None = None,
    parcels: str | Iterable[str] = (),
    block: bool = False,
    language: str = "blocks",
) -> Brief:
    """Write `brief.toml` and its meshes for a real site, as `shape-evolution site` does.

    Guesses and notes go to the logger `shape_evolution`.

    Args:
        files: Maps, drawings, city models or terrain: one path, or several.
        out: The folder to write to.
        at: The latitude and longitude of a place on the plot.
        radius: The metres round that place, or round the middle, that are kept.
        crs: A reference system such as "EPSG:2154", or a drawing's unit such as "mm". A dict
            gives one for each file, by its name.
        layers: Uses by the names of layers: "parcels", "buildings", "streets", "terrain" or "none".
        fields: The fields that have the "height", "storeys", "width" and "name", by those words.
            "unit" is that of the heights: "m", "ft", "cm" or "mm".
        parcels: The names of the parcels that make the plot.
        block: Whether the plot is the street block round `at`.
        language: The design language that the brief starts.

    Raises:
        UserError: A file cannot be read, or leaves a doubt. The message then gives the answers to
            choose from. Nothing is written.
    """
    from . import importing

    listed = files if isinstance(files, Iterable) and not isinstance(files, str) else [files]
    if not (paths := [as_path("A file", file) for file in listed]):
        raise refusal("files", "one path or more", files)
    is_listed = isinstance(parcels, Iterable) and not isinstance(parcels, str)
    request = importing.Request(
        paths,
        as_path("out", out),
        None if at is None else as_place(at),
        0.0 if radius is None else as_radius(radius),
        _as_words("crs", {"": crs} if isinstance(crs, str | int) else crs),
        _as_words("layers", layers),
        _as_words("fields", fields),
        list(map(str, parcels if is_listed else [parcels])),
        bool(block),
        str(language),
    )
    tell = logging.getLogger("shape_evolution").warning
    return read_brief(importing.write_site(request, tell, _keyword))


def _as_words(name: str, value: object) -> dict[str, str]:
    if not isinstance(value, Mapping | None):
        raise refusal(name, "a dict", value)
    return {str(key): str(word) for key, word in (value or {}).items()}


def _keyword(option: str, subject: str, value: str) -> str:
    name = {"units": "crs", "layer": "layers", "parcel": "parcels"}.get(option, option)
    if option == "at":
        return f"at=({value.lower()})"
    return f"{name}={ ({subject: value} if subject else value or True)!r}"
