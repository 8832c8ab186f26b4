"""The settings for downloads from OpenStreetMap."""

import os
from dataclasses import dataclass, field
from pathlib import Path

from platformdirs import user_cache_path


def _setting(variable: str, default: str) -> str:
    return os.environ.get(variable) or default


@dataclass(frozen=True, kw_only=True)
class OsmService:
    """Where a download goes, how long it may take and how large it may be.

    The environment variables are read when the settings are made.

    Attributes:
        overpass_url: The Overpass server, which sends the map data. Default:
            `EMSCORE_OVERPASS_URL`, or else `https://overpass-api.de/api`.
        nominatim_url: The Nominatim server, which turns a place name into an outline. Default:
            `EMSCORE_NOMINATIM_URL`, or else `https://nominatim.openstreetmap.org`.
        cache_dir: The folder in which answers are kept. Default: `EMSCORE_CACHE_DIR`, or else
            `emscore` in the user's cache folder. If it cannot be written, nothing is kept.
        cache_days: The days for which a kept answer is used. Default 30; 0 always asks again.
        deadline_seconds: The seconds allowed for the whole download, with retries. Default 300.
        retry_seconds: The first wait, in seconds, after a server says that it is busy (HTTP 429,
            502, 503 or 504). After 429 it is twice this. It doubles each time, up to 60, and the
            server may ask for longer. Default 15.
        most_km2: The largest area, in km² of its convex hull. Default 10,000.
        most_building_km2: The largest area, measured alike, for which buildings are downloaded.
            A larger one comes without them, with a warning. Default 2,500.
    """

    overpass_url: str = field(
        default_factory=lambda: _setting("EMSCORE_OVERPASS_URL", "https://overpass-api.de/api")
    )
    nominatim_url: str = field(
        default_factory=lambda: _setting(
            "EMSCORE_NOMINATIM_URL", "https://nominatim.openstreetmap.org"
        )
    )
    cache_dir: Path = field(
        default_factory=lambda: Path(_setting("EMSCORE_CACHE_DIR", str(user_cache_path("emscore"))))
    )
    cache_days: float = 30.0
    deadline_seconds: float = 300.0
    retry_seconds: float = 15.0
    most_km2: float = 10_000.0
    most_building_km2: float = 2_500.0
