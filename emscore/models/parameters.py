"""A released path, kept working. New models import from `emscore.authoring`."""

from emscore.models.base.parameters import *  # noqa: F403
