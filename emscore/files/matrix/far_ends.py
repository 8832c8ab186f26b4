"""A pair of matrices: to the nearest and to the farthest point of each zone."""

import numpy as np

from emscore.arrays import Flags
from emscore.errors import InputError
from emscore.files.matrix.matching import lined_up
from emscore.files.matrix.read import TravelTable
from emscore.messages import see
from emscore.region import Matrix, Region
from emscore.text import counted


def with_far_ends(region: Region, far_ends: TravelTable, unit: str) -> Matrix:
    """The region's matrix holds the near ends. The result holds the middle of each range."""
    assert region.matrix is not None
    far_matrix = lined_up(far_ends, region.zones, region.sites, unit)
    if far_matrix.unit != region.matrix.unit:
        raise InputError(
            f"{far_ends.table.name}: one of the two matrices holds times and the other distances. "
            f"Give both in the same way, and check the unit {see('matrix_unit')}."
        )
    near, far = region.matrix.values, far_matrix.values

    def refuse(pairs: Flags, problem: str) -> None:
        if pairs.any():
            zone, site = np.argwhere(pairs)[0]
            raise InputError(
                f"{far_ends.table.name}: site {region.sites.ids[site]!r} to zone "
                f"{region.zones.ids[zone]!r} ({counted(int(pairs.sum()), 'such pair')}) {problem}"
            )

    lopsided = "has a route in only one of the two matrices. Give both ends, or neither."
    refuse(np.isinf(near) != np.isinf(far), lopsided)
    swapped = "has its far end nearer than its near end. Check that the two files are not swapped."
    refuse(far < near, swapped)
    far_ends.table.note("these are the far ends, so response times use the middle of each range.")
    half_width = np.subtract(far, near, out=np.zeros(far.shape), where=np.isfinite(far)) / 2
    return Matrix(near + half_width, region.matrix.unit, half_width)
