"""A scenario as a file, in the format that its suffix names."""

from collections.abc import Mapping
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from emscore.disk import saving
from emscore.errors import InputError
from emscore.render.map.base_map import base_map_of
from emscore.render.map.scene import MapOptions, as_drawn, default_layers, has_worst_route
from emscore.render.map.shading import EXPECTED, HOSPITALS
from emscore.scoring.in_time import zones_in_time
from emscore.scoring.scenario import Scenario
from emscore.text import listing


@dataclass(frozen=True)
class Format:
    label: str
    mime: str
    needs_map: bool
    writer: str  # module.function in this package, imported on use since some are slow to load
    drawn: bool = False  # its writer takes the map's options


EXCEL_MIME = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
FORMATS: Mapping[str, Format] = {
    ".html": Format("Interactive map (HTML)", "text/html", True, "web_page.html_bytes", drawn=True),
    ".pdf": Format("Map to print (PDF)", "application/pdf", True, "poster.pdf_bytes", drawn=True),
    ".png": Format("Map as a picture (PNG)", "image/png", True, "poster.png_bytes", drawn=True),
    ".xlsx": Format("Workbook (Excel)", EXCEL_MIME, False, "sheets.excel_bytes"),
    ".csv": Format("Stations (CSV)", "text/csv", False, "sheets.csv_bytes"),
    ".gpkg": Format(
        "GIS layers (GeoPackage)",
        "application/geopackage+sqlite3",
        True,
        "geodata.geopackage_bytes",
    ),
    ".geojson": Format(
        "GIS layers (GeoJSON)", "application/geo+json", True, "geodata.geojson_bytes"
    ),
}


def export_format(suffix: str) -> Format:
    """The format for a suffix such as ".pdf", in either case and with or without its dot."""
    if known := FORMATS.get("." + suffix.lower().removeprefix(".")):
        return known
    problem = f"Cannot export to {suffix!r} files" if suffix else "The file's name has no ending"
    raise InputError(f"{problem}. The endings that work are {listing(FORMATS)}.")


def export_bytes(scenario: Scenario, suffix: str, options: MapOptions | None = None) -> bytes:
    chosen = export_format(suffix)
    if chosen.needs_map:
        base_map_of(scenario.region)  # says what is missing, if the region has no coordinates
    module, function = chosen.writer.split(".")
    write = getattr(import_module(f"{__package__}.{module}"), function)
    first_shading = EXPECTED if zones_in_time(scenario) else "time"
    first_shading = HOSPITALS if has_worst_route(scenario) else first_shading
    options = options or MapOptions(first_shading, default_layers(scenario))
    return bytes(write(*as_drawn(scenario, options)) if chosen.drawn else write(scenario))


def export(scenario: Scenario, path: str | Path, options: MapOptions | None = None) -> None:
    """Write a plan's map or tables to a file.

    Args:
        scenario: A stress test's files show its findings too.
        path: Its ending chooses the format: .html, .pdf, .png, .xlsx, .csv, .gpkg or .geojson. A
            failure leaves any old file as it was.
        options: The map's shading, layers and hour, for the first three. By default it is shaded
            by the calls expected in time, where the scenario has expected figures.

    Raises:
        InputError: The ending is unknown, the format needs coordinates that the region lacks, or
            the file cannot be written.
    """
    content = export_bytes(scenario, Path(path).suffix, options)
    with saving(path) as file:
        file.write(content)
