"""Lining a matrix up with the zones and sites, in minutes or kilometres."""

import re

import numpy as np

from emscore.arrays import Flags, Ints
from emscore.errors import InputError
from emscore.files.matrix.read import TravelTable
from emscore.files.matrix.units import MATRIX_UNITS, check_values, unit_of_matrix
from emscore.files.table.ids import as_whole, folded
from emscore.files.table.input_table import InputTable
from emscore.files.table.long_names import PER_MINUTE
from emscore.messages import see
from emscore.region import Matrix, Places, Region, Sites, Zones
from emscore.text import counted, listing


def lined_up(matrix: TravelTable, zones: Zones, sites: Sites, unit: str) -> Matrix:
    table, unit = matrix.table, unit_of_matrix(matrix, unit)
    rows = _positions(table, matrix.zone_ids, zones, matrix.zone_of_row)
    columns = _positions(table, matrix.site_ids, sites, matrix.site_of_row)
    values = matrix.values[np.ix_(rows, columns)]
    values /= MATRIX_UNITS[unit]
    missing = np.isnan(values)
    if missing.all():
        raise InputError(
            f"{table.name} holds no times or distances. Check that it is the right file."
        )
    if missing.any():
        first = [(i, int(missing[i].argmax())) for i in np.flatnonzero(missing.any(axis=1))[:3]]
        pairs = listing(f"{sites.ids[j]!r} to {zones.ids[i]!r}" for i, j in first)
        table.warn(
            f"there is no value for {counted(int(missing.sum()), 'pair')} of site and zone, such "
            f"as {pairs}. That counts as no route."
        )
        values[missing] = np.inf
    check_values(matrix, values, unit)
    return Matrix(values, "min" if unit in PER_MINUTE else "km")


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


def _positions(
    table: InputTable, given: tuple[str, ...], places: Places, of_row: Ints | None
) -> Ints:
    noun = places.noun
    given = _respelled(table, given, places)
    position = {id_: k for k, id_ in enumerate(given)}
    known = set(places.ids)
    spare = [id_ for id_ in given if id_ not in known]
    unmatched = (
        f"{counted(len(spare), 'id')} in it matched no {noun}: {listing(map(repr, spare), most=5)}"
    )
    if spare and of_row is not None:
        unmatched += f" ({table.where(np.isin(of_row, [position[id_] for id_ in spare]))})"
    if absent := [id_ for id_ in places.ids if id_ not in position]:
        raise InputError(
            f"{table.name} has nothing for {counted(len(absent), noun)}: "
            f"{listing(map(repr, absent), most=5)}. {f'And {unmatched}. ' * bool(spare)}"
            f"{_likely_cause(absent, spare)}"
            f"Use the same ids in both files, or choose the id column {see(f'{noun}_id_column')}."
        )
    if spare:
        table.warn(f"{unmatched}. That part of the matrix was left out.")
    return np.array([position[id_] for id_ in places.ids])


def _likely_cause(absent: list[str], spare: list[str]) -> str:
    if any(re.fullmatch(r"\d([.,]\d+)?[eE]\+\d\d", it) for it in (*absent, *spare)):
        return "A spreadsheet has rounded the ids in one of the files; export them as text. "
    if spare == ["0"] and len(absent) == 1:
        return "The matrix counts from 0, and the other file from 1. "
    for ends, bare in (("leading", str.lstrip), ("last", str.rstrip)):
        ours, theirs = ({bare(as_whole(it), "0.") for it in ids} for ids in (absent, spare))
        if ours & theirs:
            return f"One of the files has lost its {ends} zeros. "
    return ""


def _respelled(table: InputTable, given: tuple[str, ...], places: Places) -> tuple[str, ...]:
    """The matrix's ids as the other file spells them, where that leaves no room for doubt."""

    def plain(id_: str) -> str:
        return as_whole(folded(id_))

    theirs = {plain(id_): id_ for id_ in places.ids}
    if len(theirs) < len(places) or len(set(map(plain, given))) < len(given):
        return given
    respelled = tuple(theirs.get(plain(id_), id_) for id_ in given)
    for old, new in zip(given, respelled, strict=True):
        if old != new:
            table.note(f"ids such as {old!r} were taken for the {places.noun} {new!r}.")
            break
    return respelled
