"""The two integer programs: which shifts to work, and which vehicle each of them crews.

Their answers are checked here, whatever the solver says of them.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from emscore.arrays import Floats, Ints
from emscore.run import Run
from emscore.solvers.integer import solve_program
from emscore.solvers.program import Program, ProgramSolution, groups
from emscore.study.roster.parameters import DAY_SETS, EVERY_DAY
from emscore.study.roster.shifts import WeeklyShift, cover_of, on_duty_in, overlap
from emscore.units import WEEK_HOURS

ALL_WEEK_SHIFT = WeeklyShift(0, 24)  # stands for a vehicle that is crewed round the clock
# What a further shift in the roster must gain, and a further vehicle at the peak, counted in hours
# on duty. So weeks stay regular and the fleet small, and a log's chance spikes go unstaffed.
FUSS_HOURS, VEHICLE_HOURS = 2.0, 10.0
_STEEPEST = 1e4  # times the last hour's worth
_NODES = 30
_WHOLE_UP_TO = 100  # shifts to choose from


def shifts_to_choose(lengths: Sequence[float]) -> list[WeeklyShift]:
    days = (*DAY_SETS.values(), *((it,) for it in EVERY_DAY))
    every = (WeeklyShift(start, it, on) for on in days for it in lengths for start in range(24))
    return [it for it in dict.fromkeys(every) if it != ALL_WEEK_SHIFT]


def _last_hours_worth(gains: Floats, hours: float) -> float:
    """If the hours could be spent one by one."""
    ranked = np.sort(gains, axis=None)[::-1]
    return float(max(ranked[min(int(hours), len(ranked) - 1)], 1e-12))


def best_shifts(
    choices: Sequence[WeeklyShift],
    gains: Floats,
    hours: float,
    run: Run,
    *,
    fewest: int = 0,
    all_week: int = 0,
    close_enough: float | None = None,
) -> list[WeeklyShift] | None:
    """The most worth for so many hours, with a vehicle always on duty. None if none was found.

    `gains` has, by hour of the week, what the first vehicle on duty is worth, the second and so on.
    They must not grow, and no more vehicles are on duty than it has columns. There are at least
    `fewest` shifts, and `all_week` round-the-clock ones. An answer is `close_enough` to the best
    once so many more hours would make up for it: by default a shift's, or 0.4% of them all.
    """
    worth = np.minimum(gains / _last_hours_worth(gains, hours), _STEEPEST)
    program, worked = _shifts_program(choices, worth, hours, fewest)
    least = all_week * np.array([it == ALL_WEEK_SHIFT for it in choices])
    program.lower[worked] = least
    relaxed = solve_program(program, _quiet(run))
    if relaxed.values is None:
        return None
    # With parts of shifts allowed, the answer is nearly whole already. So the program is first
    # solved near it, which is quick, and widened only while that falls short of the bound.
    parts, program.integer[worked] = relaxed.values[worked], True
    timing = {(it.start, it.length) for it, n in zip(choices, parts, strict=True) if n > 1e-6}
    likely = np.array([(it.start, it.length) in timing for it in choices])
    likely |= [it.days == EVERY_DAY for it in choices]
    best = ProgramSolution()
    program.close_enough = max(10, 0.004 * hours) if close_enough is None else close_enough
    for fixed, allowed in ((np.floor(parts + 1e-6), likely), (least, likely), (least, True)):
        if best.cost <= relaxed.cost + program.close_enough:
            break
        if allowed is True and best.values is not None and len(choices) > _WHOLE_UP_TO:
            break  # what is left is mostly the bound's own slack
        program.lower[worked], program.upper[worked] = fixed, np.where(allowed, np.inf, 0)
        start = None if best.values is None else (worked, best.values[worked].round())
        best = min(best, solve_program(program, _quiet(run), start=start), key=lambda it: it.cost)
    if (numbers := best.whole(worked)) is None:
        return None
    shifts = [it for it, n in zip(choices, numbers, strict=True) for _ in range(n)]
    on_duty = on_duty_in(shifts)
    return shifts if on_duty.min() >= 1 and on_duty.sum() <= hours + 1e-9 else None


def _shifts_program(
    choices: Sequence[WeeklyShift], worth: Floats, hours: float, fewest: int
) -> tuple[Program, Ints]:
    program = Program(most_nodes=_NODES if len(choices) > _WHOLE_UP_TO else np.inf)
    worked = program.add_variables(len(choices), cost=FUSS_HOURS)
    # A step is a run of vehicles that are worth the same. The first vehicle is a step of its own.
    begins = np.ones(worth.shape, dtype=bool)
    begins[:, 2:] = ~np.isclose(worth[:, 2:], worth[:, 1:-1], rtol=1e-9, atol=0)
    hour, first = np.nonzero(begins)
    widths = np.diff(np.flatnonzero(begins), append=begins.size)
    cost = -worth[begins] * (first > 0)
    steps = program.add_variables(len(hour), cost=cost, lower=first == 0, upper=widths)
    cover = np.floor([cover_of(it) for it in choices]).T
    program.require((cover, worked), (-groups(hour, WEEK_HOURS), steps), at_least=0, at_most=0)
    peak = program.add_variables(1, cost=VEHICLE_HOURS, upper=worth.shape[1]).repeat(WEEK_HOURS)
    ending = np.ceil([cover_of(it) for it in choices]).T - cover  # within the hour
    program.require((groups(hour, WEEK_HOURS), steps), (ending, worked), (-1, peak), at_most=0)
    program.require(([it.weekly_hours for it in choices], worked), at_most=hours)
    program.require((np.ones(len(choices)), worked), at_least=fewest)
    return program, worked


def on_vehicles(
    shifts: Sequence[WeeklyShift], calls: Floats, vehicles: int, run: Run, *, fewest: int = 0
) -> list[list[WeeklyShift]]:
    """For vehicles in the order of their sites' worth, so that the best meet the most calls.

    The first so many, `fewest`, get a shift each. A shift for which none is free is left out.
    """
    if not (vehicles := min(vehicles, len(shifts))):
        return []
    wanted = Counter(sorted(shifts, key=lambda it: -cover_of(it) @ calls))
    kinds, program = list(wanted), Program(most_nodes=_NODES)
    cover = np.array([cover_of(it) for it in kinds])
    worth = np.outer(cover @ (calls / calls.mean() + 0.01), 2 - np.arange(vehicles) / vehicles)
    crews = program.add_variables(worth.size, cost=-worth.ravel(), upper=1, integer=True)
    by_kind = crews.reshape(worth.shape)
    kind_of = np.repeat(np.arange(len(kinds)), vehicles)
    program.require((groups(kind_of, len(kinds)), crews), at_most=[*wanted.values()])
    at_once = np.unique(np.ceil(cover).T, axis=0)
    inside = at_once @ at_once.T == at_once.sum(axis=1, keepdims=True)
    at_once = at_once[inside.sum(axis=1) == 1]  # the others add nothing
    for vehicle in range(vehicles):
        program.require((at_once, by_kind[:, vehicle]), at_most=1)
        if vehicle < fewest:
            program.require((np.ones(len(kinds)), by_kind[:, vehicle]), at_least=1)
    plain = _first_fit(list(wanted.elements()), vehicles, fewest)
    start = np.array([[it in own for own in plain] for it in kinds], dtype=float).ravel()
    values = solve_program(program, _quiet(run), start=(crews, start)).whole(crews)
    if values is None:
        return plain
    found = [[kinds[k] for k in np.flatnonzero(it)] for it in values.reshape(worth.shape).T]
    is_sound = Counter(it for own in found for it in own) <= wanted
    return found if is_sound and not any(overlap(it) for it in found if it) else plain


def _first_fit(shifts: list[WeeklyShift], vehicles: int, fewest: int) -> list[list[WeeklyShift]]:
    crewed = [[it] for it in shifts[:fewest]] + [[] for _ in range(vehicles - fewest)]
    for shift in shifts[fewest:]:
        next((own for own in crewed if not overlap([*own, shift])), []).append(shift)
    return crewed


def _quiet(run: Run) -> Run:
    """The solver's gap would mean nothing to a planner here."""
    return replace(run, progress=Run().progress)
