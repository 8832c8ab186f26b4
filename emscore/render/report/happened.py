"""What happened in a call log, as parts of a document."""

from collections.abc import Iterator, Sequence

from emscore.findings import Chart, Figure, Finding, Table
from emscore.messages import for_readers
from emscore.render.map.scene import MapOptions, late_scene
from emscore.render.report.document import Block, Bullets, Headline
from emscore.study.history.history import History

HAPPENED_TITLE = "Today's performance"


def happened_blocks(past: History, source: str) -> Iterator[Block]:
    """For the council's report: the headline, the standards, and where and why calls were late."""
    in_time = past.sections["In time"]
    standards = [it for it in in_time if isinstance(it, Table)][:1]
    figures = [it for it in in_time if isinstance(it, Figure)]
    yield (
        f"These figures were measured in {source}. They are not modelled, so they differ "
        "from those expected of today's deployment elsewhere in this report."
        if past.region and past.region.baseline
        else f"These figures were measured in {source}. The model has not been fitted to them, so "
        "hold a plan against the figures expected of today's deployment, and not against these."
    )
    yield from history_blocks(past, [*figures, *standards, *filter(None, [past.late])])
    yield from history_blocks(past, past.sections["Why calls were late"])
    doubts = (*past.missing, *(it.text for it in past.notes if it.warning))
    yield Bullets(tuple(map(for_readers, doubts)))


def history_blocks(past: History, findings: Sequence[Finding]) -> Iterator[Block]:
    from emscore.render.report.pictures import chart_picture, map_picture  # slow to load

    if figures := [(it.label, it.text, "") for it in findings if isinstance(it, Figure)]:
        yield Headline(tuple(figures))
    if past.late and past.region and any(it is past.late for it in findings):
        scene = late_scene(past.region, past.findings, past.late.key, MapOptions())
        yield map_picture("Where calls were late", scene)
    for it in findings:
        if isinstance(it, Table):
            yield it
        elif isinstance(it, Chart) and it.series[0].mark != "bars":  # a table has the bars' values
            yield chart_picture(it)
