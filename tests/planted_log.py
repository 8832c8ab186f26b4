"""A small dispatch log on a plane, in which each late call has one known cause.

Stations A and B stand 10 km apart, with a vehicle each. As a rule a call takes 1 min to handle and
1 to turn out, the drive takes 0.5 min + 1.5 a km, and the vehicle is free 40 min after the call.
"""

import pandas as pd

STATIONS = "id,x,y\nA,0,0\nB,10,0\n"
ZONES = "id,x,y,district\nw,0,0,West\ne,10,0,East\n"
PLANTED = {
    "Call handling": 1,
    "No vehicle free": 2,
    "Turnout": 3,
    "Nearest station's vehicle away": 4,
    "Too far from any station": 5,
    "Slow drive": 6,
    "Cannot be told": 7,
}
_HOME_X = {"007": 0, "<b>B": 10}
A, B = _HOME_X


def planted_log():
    rows, starts = [], iter(pd.date_range("2024-01-27 00:30:20", periods=999, freq="3h"))

    def call(start, unit, x, *, after=0, handling=1, turnout=1, slower=0, blank=()):
        there = handling + turnout + 0.5 + 1.5 * abs(x - _HOME_X[unit]) + slower
        minutes = {"received": 0, "dispatched": handling, "en_route": handling + turnout}
        minutes |= {"on_scene": there, "at_hospital": 30 if unit == A else 25, "available": 40}
        times = {
            name: start + pd.Timedelta(minutes=after + it)
            for name, it in minutes.items()
            if name not in blank
        }
        names = {"unit": unit, "destination": "General" if unit == A else "=St Mary"}
        rows.append({"x": x, "y": 0, "priority": 1 + len(rows) % 2, **names, **times})

    for km in (1, 2, 3) * 10:
        call(next(starts), A, km)
        call(next(starts), B, 10 + km)
    plain = {
        "Call handling": (1, {"handling": 7}),
        "Turnout": (1, {"turnout": 7}),
        "Too far from any station": (-6, {}),
        "Slow drive": (1, {"slower": 6}),
        "Cannot be told": (1, {"handling": 7, "blank": ("dispatched", "en_route")}),
    }
    for cause, (x, fault) in plain.items():
        for _ in range(PLANTED[cause]):
            call(next(starts), A, x, **fault)
            call(next(starts), B, 11)
    for _ in range(PLANTED["Nearest station's vehicle away"]):
        call(start := next(starts), A, 1)
        call(start, B, 3, after=5)
    for _ in range(PLANTED["No vehicle free"]):
        call(start := next(starts), A, 1)
        call(start, B, 11, after=5)
        call(start, A, 1, after=30, handling=10.25)
    return pd.DataFrame(rows)
