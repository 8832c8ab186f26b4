"""Make a report, and write it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from emscore.busy.evaluator import with_saved
from emscore.busy.standards_table import standards_from
from emscore.disk import saving
from emscore.errors import InputError
from emscore.messages import marked
from emscore.plan import Plan
from emscore.render.report.document import Document
from emscore.run import Run
from emscore.scoring.comparison import Comparison, FleetCurves
from emscore.scoring.in_time import standing
from emscore.scoring.scenario import Scenario
from emscore.standards import Standard
from emscore.study.compare.verdicts import judge
from emscore.study.history.history import History
from emscore.text import listing

REPORT_FORMATS = {".html": "text/html", ".pdf": "application/pdf"}
DEFAULT_TITLE = "Where the ambulances should stand"


def report(
    subject: Scenario | Comparison, paths: str | Path | Iterable[str | Path], **options: Any
) -> None:
    """Write the report for a council.

    Args:
        subject: A comparison, or one scenario, which is then held against today's deployment.
        paths: One or more files that end in .html or .pdf.
        **options: All of these may be left out.

            - `plan`: the title or the model of the plan to put forward. By default it is the one
              with the best expected figures, which may be today's, or without those the first.
            - `title`, and `remarks` to open the summary.
            - `standards`: a list, a preset's name or a file. By default those that the subject
              was judged by, or else 90% within the response standard.
            - `method`: where the headline and the verdicts come from. "static", the default, takes
              the figures of `with_expected`, and gives no verdict where no rate of calls is known.
              "hypercube" and "simulation" take those of `stress_test`.
            - The keywords of `stress_test`, which fall back on the subject's `stress_settings`.
            - `fleets`: a project's `fleet_curves`, for a chart of coverage against envy.
            - `other_fleets`: plans of other sizes, for the chart of cost against calls in time.
            - `history`: what `history` found in a call log, for a section on today's performance,
              and `history_source`, the words that name that log.
            - `region_words`: the flags that name the region in the commands that it prints.
            - `run`: takes the progress line, and can stop the work.

    Raises:
        InputError: A file's ending or an option is wrong, or a file cannot be written.
    """
    files = [Path(paths)] if isinstance(paths, str | Path) else list(map(Path, paths))
    for path in files:
        _check_suffix(path.suffix)
    document = make_report(subject, **options)
    for path in files:
        content = report_bytes(document, path.suffix)
        with saving(path) as file:
            file.write(content)


def make_report(
    subject: Scenario | Comparison,
    *,
    plan: str | None = None,
    title: str | None = None,
    remarks: str = "",
    standards: str | Path | Sequence[Standard] | None = None,
    method: str = "static",
    fleets: FleetCurves | None = None,
    other_fleets: Sequence[Plan] = (),
    region_words: Sequence[str] | None = None,
    history: History | None = None,
    history_source: str = "the call log",
    run: Run | None = None,
    **operations: Any,
) -> Document:
    """The options are explained at `report`."""
    from emscore.render.report.content import document_for  # Matplotlib is slow to load
    from emscore.render.report.reproduce import PROJECT_WORDS

    comparison, run = (
        subject if isinstance(subject, Comparison) else against_today(subject),
        run or Run(),
    )
    first = _named(comparison, plan) if plan else (*comparison.plans, *comparison.scenarios)[0]
    if isinstance(standards, str | Path):
        standards = standards_from(standards, comparison.region)
    run.step("Judging the standards")
    is_judged = isinstance(subject, Comparison) and all(it.operations for it in subject.scenarios)
    asked = with_saved(
        operations, comparison.stress_settings if is_judged else first.stress_settings
    )
    judgement = judge(comparison.scenarios, standards, method, asked | {"method": None}, run)
    judged = dict(zip(comparison.scenarios, judgement.plans, strict=True))
    comparison = replace(
        comparison,
        today=comparison.today and judged[comparison.today],
        solved=tuple(judged[it] for it in comparison.solved),
        joined=tuple(judged[it] for it in comparison.joined),
    )
    is_open = not plan and isinstance(subject, Comparison) and comparison.has_expected
    return document_for(
        comparison,
        _best(comparison) if is_open else judged[first],
        judgement,
        title=" ".join((title or "").split()) or DEFAULT_TITLE,
        remarks=remarks,
        fleets=fleets,
        other_fleets=other_fleets,
        region_words=region_words or PROJECT_WORDS,
        history=history,
        history_source=history_source,
        run=run,
    )


def against_today(scenario: Scenario) -> Comparison:
    region, terms = scenario.region, scenario.terms
    today = Scenario.today(region, **vars(terms)) if region.sites.today.any() else None
    if today and today.title == scenario.title and today.plan == scenario.plan:
        today = None
    return Comparison(region=region, terms=terms, solved=(), joined=(scenario,), today=today)


def report_bytes(document: Document, suffix: str) -> bytes:
    _check_suffix(suffix)
    if suffix.lower() == ".pdf":
        from emscore.render.report.as_pdf import pdf_bytes

        return pdf_bytes(document)
    from emscore.render.report.as_html import html_bytes

    return html_bytes(document)


def _check_suffix(suffix: str) -> None:
    if suffix.lower() not in REPORT_FORMATS:
        raise InputError(f"A report's file ends in .html or .pdf, not in {suffix!r}.")


def _best(comparison: Comparison) -> Scenario:
    """Today's wins a tie, but is no answer where every plan was asked to do with fewer vehicles."""
    largest = max(it.plan.vehicles for it in comparison.plans or comparison.scenarios)
    return max((it for it in comparison.scenarios if it.plan.vehicles <= largest), key=standing)


def _named(comparison: Comparison, name: str) -> Scenario:
    for it in (*comparison.plans, *comparison.scenarios):
        if name == it.title:
            return it
    for it in comparison.plans:
        if it.result and it.result.model == name:
            return it
    if name in comparison.failures:
        raise InputError(f"{name} has no plan to report on. {marked(comparison.failures[name])}")
    titles = listing((repr(it.title) for it in comparison.plans), most=30)
    raise InputError(f"There is no plan {name!r} to put forward. There are {titles}.")
