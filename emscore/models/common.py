"""A released path, kept working. New models import from `emscore.authoring`."""

from emscore.models.base.common import *  # noqa: F403
