from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest

from emscore.errors import InputError
from emscore.files.formats.read import read_table
from emscore.files.table.input_table import Reading
from emscore.files.table.timestamps import read_timestamps

EPOCH = datetime(1970, 1, 1)
WHEN = [datetime(2024, 2, 29, 0, 5), datetime(2024, 3, 1, 12, 0), datetime(2024, 3, 13, 23, 59)]
SPELLINGS = [
    *("%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M:%S.%fZ", "%Y-%m-%dT%H:%M+02:00", "%Y/%m/%d %H:%M"),
    *("%m/%d/%Y %I:%M:%S %p", "%m/%d/%y %I:%M%p", "%d/%m/%Y %H:%M", "%d.%m.%Y %H.%M.%S"),
    *("%d. %m. %Y %H:%M", "%d-%b-%y %H:%M", "%b %d, %Y, %I:%M %p", "%A, %d %B %Y at %H:%M"),
    *("%Y%m%d %H:%M", "%d/%m/%Y %Hh%M", "%m/%d/%Y %I:%M %p EST", "%c", "%a %b %d %X CET %Y"),
    "%a %b %d %Y %X GMT+0100 (Central European Standard Time)",
]


def timestamps(path, **options):
    found = read_timestamps(read_table(path, "calls", Reading(**options)), ["received"])["received"]
    return [
        EPOCH + timedelta(d, s)
        for d, s in zip(found.days, np.nan_to_num(found.seconds), strict=True)
    ]


def column(values):
    return "id;received\n" + "".join(f"{k};{value}\n" for k, value in enumerate(values))


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_the_usual_spellings(write, spelling):
    assert timestamps(write(column(it.strftime(spelling) for it in WHEN))) == WHEN


@pytest.mark.parametrize(
    "number",
    [
        lambda it: (it - datetime(1899, 12, 30)) / timedelta(days=1),
        lambda it: int((it - EPOCH).total_seconds()),
        lambda it: 1000 * int((it - EPOCH).total_seconds()),
    ],
)
def test_spreadsheet_and_unix_numbers(write, number):
    assert timestamps(write(column(map(number, WHEN)))) == WHEN


def test_stored_timestamps_keep_their_local_time(tmp_path):
    frame = pd.DataFrame({"id": [1, 2, 3], "received": WHEN})
    frame.to_excel(tmp_path / "a.xlsx", index=False)
    frame.assign(received=frame["received"].dt.tz_localize("Asia/Tokyo")).to_parquet(
        tmp_path / "a.pq"
    )
    assert timestamps(tmp_path / "a.xlsx") == timestamps(tmp_path / "a.pq") == WHEN


def test_one_late_date_settles_the_order_of_all(write):
    assert timestamps(write(column(["01/02/2024"] * 900 + ["13/02/2024"])))[0] == datetime(
        2024, 2, 1
    )


def test_an_open_order_is_refused_until_it_is_given(write):
    path = write(column(["01/02/2024", "03/02/2024"]))
    with pytest.raises(InputError, match=r"1 February 2024 or 2 January 2024.*\(date_order\)"):
        timestamps(path)
    assert timestamps(path, date_order="mdy")[1] == datetime(2024, 3, 2)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (["13/02/2024", "14/02/2024", "02/15/2024"], "line 4.*not day, month, year"),
        (["24-03-13", "24-03-14", "24-03-15"], "could mean"),
        (["2024-02-28", "2024-02-30"], "line 3.*not a date"),
        (["2024-02-28 10:00", "2024-02-28 25:00"], "line 3.*not a date"),
        (["2024-02-28 10:00", "2024-02-28 13:00 AM"], "line 3.*not a date"),
        (["2024-02-28 10:00", "soon"], "line 3.*not a date"),
    ],
)
def test_refusals(write, values, words):
    with pytest.raises(InputError, match=words):
        timestamps(write(column(values)))
