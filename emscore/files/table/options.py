"""The user's options for reading files."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from zoneinfo import available_timezones

from emscore.errors import InputError
from emscore.files.table.columns import check_roles
from emscore.files.table.coordinates import PLANE, parse_crs
from emscore.files.table.input_table import Reading, clean
from emscore.messages import PART, for_readers, see, settings_in


def reading_from(
    columns: Mapping[str, str] | None = None,
    crs: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    time_zone: str | None = None,
) -> Reading:
    check_roles(columns or {})
    if crs is not None and str(crs).strip().lower() == PLANE:
        crs = PLANE
    elif crs is not None:
        parse_crs(crs)
    chosen = {role: clean(name) for role, name in (columns or {}).items() if name is not None}
    return Reading(
        columns=chosen,
        crs=crs,
        encoding=encoding,
        decimal=decimal,
        date_order=date_order,
        time_zone=_known_zone(time_zone) if time_zone else None,
    )


def _known_zone(name: str) -> str:
    wanted = name.strip().casefold().replace(" ", "_")
    for zone in sorted(available_timezones()):
        if zone.casefold() == wanted:
            return zone
    raise InputError(
        f"{name!r} is not a time zone {see('time_zone')}. Give a name such as Europe/Berlin or "
        "America/Los_Angeles."
    )


@contextmanager
def offering_only(*options: str, instead: str) -> Iterator[None]:
    """For a reader with few options. An error that points at another says what to do `instead`."""
    try:
        yield
    except InputError as error:
        if settings_in(error) <= {PART, *options}:
            raise
        raise InputError(f"{for_readers(error)} {instead}") from None
