"""The simulation's records as a file."""

import codecs
from collections.abc import Iterable, Iterator

import pandas as pd

from emscore.render.escape import csv_text

_USERS_TEXT = ("zone", "priority", "site", "hospital")


def records_csv(tables: Iterable[pd.DataFrame]) -> Iterator[bytes]:
    """In pieces, since there may be millions. The byte-order mark is for Excel."""
    yield codecs.BOM_UTF8
    for k, table in enumerate(tables):
        guarded = table.assign(**{name: table[name].map(csv_text) for name in _USERS_TEXT})
        yield guarded.round(4).to_csv(index=False, header=not k, lineterminator="\r\n").encode()
