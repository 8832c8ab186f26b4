"""A finding's chart, as Altair draws it."""

import altair as alt
import numpy as np

from emscore.calls import WEEKDAYS
from emscore.findings import Chart, Series
from emscore.render.figures.series_colours import COLOURS

_LEVEL_LETTERS = 60  # what fits side by side under half a page
_NAMED_BARS = 16
_SLANTED_LETTERS = 20  # Vega cuts a longer name short


def altair_chart(chart: Chart) -> alt.LayerChart | alt.FacetChart:
    labels = [series.label for series in chart.series]
    legend = alt.Legend(title=None, orient="bottom", labelLimit=300, columns=2)
    colour = alt.Color(
        "series:N",
        scale=alt.Scale(domain=labels, range=COLOURS),
        legend=legend if len(labels) > 1 else None,
    )
    layers = [_layer(chart, series).encode(color=colour) for series in chart.series]
    layers += [_texts(series).encode(color=colour) for series in chart.series if series.texts]
    return alt.layer(*layers).properties(height=300)


def _axis(chart: Chart, which: str) -> alt.Axis:
    """Vega gives six decimals to an axis that has only one value."""
    values = {value for series in chart.series for value in getattr(series, which)}
    return alt.Axis(format=",.4~r") if len(values) == 1 else alt.Axis()


def _texts(series: Series) -> alt.Chart:
    values = [
        {"series": series.label, "x": x, "y": y, "text": text}
        for x, y, text in zip(series.x, series.y, series.texts, strict=True)
    ]
    aside = -10 if series.mark == "points" else 0
    marks = alt.Chart({"values": values}).mark_text(
        dx=aside, dy=-10, fontSize=13, fontWeight="bold"
    )
    encoded: alt.Chart = marks.encode(x="x:Q", y="y:Q", text="text:N")
    return encoded


def _lying_bars(chart: Chart, base: alt.Chart) -> alt.Chart:
    encoded: alt.Chart = base.mark_bar().encode(
        x=alt.X("y:Q", title=chart.y_label),
        y=alt.Y("x:N", sort=None, title=None, axis=alt.Axis(labelLimit=260)),
        tooltip=[
            alt.Tooltip("x:N", title=chart.x_label),
            alt.Tooltip("y:Q", title=chart.y_label, format=",.4~r"),
        ],
    )
    return encoded


def _layer(chart: Chart, series: Series) -> alt.Chart:
    values = [
        {"series": series.label, "x": x, "y": float(y)}
        for x, y in zip(np.asarray(series.x).tolist(), series.y, strict=True)
    ]
    base = alt.Chart({"values": [{**it, "step": k} for k, it in enumerate(values)]})
    if series.texts:
        base = base.encode(order="step:Q")
    bars = series.mark == "bars"
    longest = max((len(str(it)) for it in series.x), default=0)
    if (
        bars
        and len(chart.series) == 1
        and len(values) <= _NAMED_BARS
        and longest > _SLANTED_LETTERS
    ):
        return _lying_bars(chart, base)
    if bars:
        # Vega drops labels that touch, which leaves bars with no name.
        fits = len(values) * longest <= _LEVEL_LETTERS
        axis = alt.Axis(labelAngle=0 if fits else -40, labelOverlap=len(values) > _NAMED_BARS)
        x = alt.X("x:N", sort=None, axis=axis)
        drawn = base.mark_bar().encode(xOffset=alt.XOffset("series:N", sort=None))
    else:
        whole = not any((np.array(it.x, dtype=float) % 1).any() for it in chart.series)
        axis = alt.Axis(tickMinStep=1, format=",d") if whole else _axis(chart, "x")
        if chart.key.endswith("_by_week_hour"):
            days = f"{[it[:3] for it in WEEKDAYS]}[datum.value / 24]"
            axis = alt.Axis(values=list(range(0, 168, 24)), labelExpr=days, labelAlign="left")
        x = alt.X("x:Q", scale=alt.Scale(zero=False, padding=10, nice=False), axis=axis)
        drawn = {
            "line": base.mark_line(point=len(values) <= 30),
            "steps": base.mark_line(interpolate="step-after"),
            "dashes": base.mark_line(strokeDash=[5, 4]),
            "points": base.mark_point(filled=True, size=130, opacity=1),
        }[series.mark]
    encoded: alt.Chart = drawn.encode(
        x=x.title(chart.x_label),
        y=alt.Y("y:Q", title=chart.y_label, scale=alt.Scale(zero=bars), axis=_axis(chart, "y")),
        tooltip=[
            alt.Tooltip("x:N", title=chart.x_label)
            if bars
            else alt.Tooltip("x:Q", title=chart.x_label, format=",.4~r"),
            alt.Tooltip("y:Q", title=chart.y_label, format=",.4~r"),
        ],
    )
    return encoded
