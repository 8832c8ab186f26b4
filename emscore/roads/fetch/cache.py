"""Downloads kept on disk, as compressed JSON."""

import gzip
import json
import time
import zlib
from collections.abc import Callable
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any

from emscore.disk import replacing
from emscore.roads.fetch.service import OsmService

_FORMAT = 2  # raise it when what is stored changes


def cached(service: OsmService, question: object, fetch: Callable[[], Any]) -> Any:
    """The stored answer if it is fresh, or else `fetch()`, which is stored unless it is empty."""
    digest = sha256(json.dumps([_FORMAT, question]).encode()).hexdigest()
    path = Path(service.cache_dir) / "osm" / f"{digest}.json.gz"
    # A cache that is damaged or cannot be written costs a download, and nothing more.
    with suppress(OSError, EOFError, ValueError, zlib.error):
        if time.time() - path.stat().st_mtime < service.cache_days * 86_400:
            return json.loads(gzip.decompress(path.read_bytes()))
    answer = fetch()
    if answer:
        with suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            with replacing(path) as file:
                file.write(gzip.compress(json.dumps(answer).encode(), compresslevel=3))
    return answer
