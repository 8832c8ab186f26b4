"""Tables with a column for each plan, the best of each row marked."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from emscore.findings import Table
from emscore.models.catalogue import MODELS
from emscore.plan import Result
from emscore.scoring.measures import MEASURES, Measure
from emscore.scoring.scenario import Scenario
from emscore.scoring.scorecard import Service
from emscore.study.compare.comparison import Comparison
from emscore.study.compare.trade import comparable
from emscore.text import amount


@dataclass(frozen=True)
class Entry:
    text: str
    change: str = ""  # a remark under the text, such as the change from today
    tone: Literal["good", "bad", ""] = ""  # of that remark
    best: bool = False
    meaning: str = ""


@dataclass(frozen=True, kw_only=True)
class Board:
    """The first `text_columns` hold words, and the others figures."""

    title: str
    columns: tuple[str, ...]
    rows: tuple[tuple[Entry, ...], ...]
    caption: str = ""
    text_columns: int = 1


def score_board(comparison: Comparison) -> Board:
    plans = comparison.scenarios
    cards = [it.scorecard for it in plans]
    rows = []
    for key, measure in MEASURES.items():
        if key == "unreachable_share" and not any(it.unreachable_share for it in cards):
            continue
        label = Entry(measure_label(measure, comparison.terms.standard), meaning=measure.meaning)
        if comparable(key, plans):
            rows.append((label, *entries(measure, cards, from_first=bool(comparison.today))))
        else:
            label = replace(label, change="not ranked: the fleets differ")
            rows.append((label, *(Entry(measure.text(it)) for it in cards)))
    caption = "★ marks the best of a row."
    caption += " Beside each figure is its change from today." * bool(comparison.today)
    if len({it.vehicles for it in cards}) > 1:
        caption += " The fleets differ in size, which explains part of any difference."
    return Board(
        title="Scorecard",
        columns=("Measure", *(it.title for it in plans)),
        rows=tuple(rows),
        caption=caption,
    )


def measure_label(measure: Measure, standard_minutes: float) -> str:
    return measure.label + f" within {standard_minutes:g} min" * (measure.key == "covered_share")


def entries(measure: Measure, services: Sequence[Service], *, from_first: bool) -> list[Entry]:
    """Ties are all marked, unless every plan ties."""
    values = [measure.value(it) for it in services]
    sign = {"higher": 1, "lower": -1, None: 0}[measure.better]
    top = max((sign * it for it in values if it is not None), default=0.0)
    best = [it is not None and math.isclose(sign * it, top, abs_tol=1e-12) for it in values]
    row = []
    for service, value, is_best in zip(services, values, best, strict=True):
        change = measure.change_text(service, services[0]) if from_first else None
        gain = sign * ((value or 0) - (values[0] or 0)) if change else 0
        tone: Literal["good", "bad", ""] = "good" if gain > 0 else "bad" if gain < 0 else ""
        marked = bool(sign) and is_best and not all(best)
        row.append(Entry(measure.text(service), change or "", tone, marked))
    return row


def plain_board(
    title: str, columns: Iterable[str], rows: Iterable[Iterable[object]], *, text_columns: int = 99
) -> Board:
    cells = tuple(tuple(Entry(_cell_text(cell)) for cell in row) for row in rows)
    return Board(title=title, columns=tuple(columns), rows=cells, text_columns=text_columns)


def board_of(table: Table, *, text_columns: int) -> Board:
    board = plain_board(table.title, table.columns, table.rows, text_columns=text_columns)
    return replace(board, caption=table.caption)


def solver_board(plans: Iterable[Scenario]) -> Board:
    from_models = [(it.title, it.result) for it in plans if it.result]
    rows = [
        (
            title,
            MODELS[result.model].methods.get(result.method, result.method)
            if result.method != "auto"
            else "Automatic",
            "Proven best" if result.status == "optimal" else "Best found, not proven",
            result.objective,
            result.bound,
            _gap_text(result),
            f"{result.seconds:.1f}",
        )
        for title, result in from_models
    ]
    columns = ("Plan", "Method", "Status", "Objective", "Bound", "Gap", "Seconds")
    return replace(
        plain_board("Solver status", columns, rows, text_columns=3),
        caption="Each model has its own objective, so these cannot be compared between rows. No "
        "plan can beat the bound; the gap is the most that a better plan could gain.",
    )


def _gap_text(result: Result) -> str:
    if result.gap is None:
        return "unknown"
    return "<0.01%" if result.status != "optimal" and result.gap < 1e-4 else f"{result.gap:.2%}"


def _cell_text(cell: object) -> str:
    return "–" if cell is None else amount(cell) if isinstance(cell, float) else str(cell)
