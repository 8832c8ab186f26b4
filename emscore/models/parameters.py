"""A released path, kept working. New models import from `emscore.authoring`."""

from emscore.parameters import *  # noqa: F403
