"""A released path, kept working. `MapOptions` is now in `emscore`."""

from emscore.render.map.scene import *  # noqa: F403
