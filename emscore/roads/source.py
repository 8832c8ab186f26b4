"""Street data from a file: OpenStreetMap or GraphML, in any packing."""

from pathlib import Path
from tempfile import TemporaryDirectory

from emscore.roads.formats.unpack import is_street_file, street_format, unpack
from emscore.roads.streets import StreetData
from emscore.run import Run

__all__ = ["is_street_file", "read_streets"]


def read_streets(path: Path, *, run: Run | None = None) -> StreetData:
    """Read .osm, .osm.pbf or GraphML, as it is or packed as zip, gzip or bzip2."""
    run = run or Run()
    with TemporaryDirectory(prefix="emscore-") as folder:
        plain = unpack(path, Path(folder), run)
        file_format = street_format(plain, name=path.name)
        # NetworkX and osmium are slow to import, and most regions need neither.
        if file_format == "graphml":
            from emscore.roads.formats.graphml import read_graphml

            return read_graphml(plain, name=path.name, run=run)
        from emscore.roads.formats.osm_file import read_osm

        return read_osm(plain, file_format, name=path.name, run=run)
