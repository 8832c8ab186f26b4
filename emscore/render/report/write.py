"""Make a report, and write it."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from emscore.busy.standards_table import standards_from
from emscore.disk import replacing, unwritable
from emscore.errors import InputError
from emscore.messages import marked
from emscore.render.report.document import Document
from emscore.run import Run
from emscore.scoring.scenario import Scenario
from emscore.standards import Standard, plain_standard
from emscore.study.compare.comparison import Comparison
from emscore.study.compare.curves import FleetCurves
from emscore.study.compare.verdicts import judge
from emscore.text import listing

REPORT_FORMATS = {".html": "text/html", ".pdf": "application/pdf"}
DEFAULT_TITLE = "Where the ambulances should stand"


def report(
    subject: Scenario | Comparison, paths: str | Path | Iterable[str | Path], **options: Any
) -> None:
    """Write .html or .pdf files on one plan or a comparison. Options as for `make_report`."""
    files = [Path(paths)] if isinstance(paths, str | Path) else list(map(Path, paths))
    for path in files:
        check_report_suffix(path.suffix)
    document = make_report(subject, **options)
    for path in files:
        write_bytes(path, report_bytes(document, path.suffix))


def make_report(
    subject: Scenario | Comparison,
    *,
    plan: str | None = None,
    title: str | None = None,
    remarks: str = "",
    standards: str | Path | Sequence[Standard] | None = None,
    method: str = "static",
    fleets: FleetCurves | None = None,
    region_words: Sequence[str] | None = None,
    run: Run | None = None,
    **operations: Any,
) -> Document:
    """`plan` is the title or the model of the plan to put forward; by default, the first.

    `standards` is a preset's name or a file; by default, 90% within the response standard.
    `method` judges them, with the `operations` settings such as `calls_per_hour`.
    """
    from emscore.render.report.content import document_for  # Matplotlib is slow to load
    from emscore.render.report.reproduce import PROJECT_WORDS

    comparison = subject if isinstance(subject, Comparison) else against_today(subject)
    chosen, run = _chosen(comparison, plan), run or Run()
    if isinstance(standards, str | Path):
        standards = standards_from(standards, comparison.region)
    run.step("Judging the standards")
    standards = standards or [plain_standard(comparison.terms.standard)]
    judgement = judge(comparison.scenarios, standards, method, operations, run)
    return document_for(
        comparison,
        chosen,
        judgement,
        title=" ".join((title or "").split()) or DEFAULT_TITLE,
        remarks=remarks,
        fleets=fleets,
        region_words=region_words or PROJECT_WORDS,
        run=run,
    )


def against_today(scenario: Scenario) -> Comparison:
    region, terms = scenario.region, scenario.terms
    today = Scenario.today(region, **vars(terms)) if region.sites.today.any() else None
    if today and today.title == scenario.title and today.plan == scenario.plan:
        today = None
    return Comparison(region=region, terms=terms, solved=(), joined=(scenario,), today=today)


def report_bytes(document: Document, suffix: str) -> bytes:
    check_report_suffix(suffix)
    if suffix.lower() == ".pdf":
        from emscore.render.report.as_pdf import pdf_bytes

        return pdf_bytes(document)
    from emscore.render.report.as_html import html_bytes

    return html_bytes(document)


def check_report_suffix(suffix: str) -> None:
    if suffix.lower() not in REPORT_FORMATS:
        raise InputError(f"A report's file ends in .html or .pdf, not in {suffix!r}.")


def write_bytes(path: Path, content: bytes) -> None:
    try:
        with replacing(path) as file:
            file.write(content)
    except OSError as error:
        raise unwritable(path, error) from error


def _chosen(comparison: Comparison, name: str | None) -> Scenario:
    for it in (*comparison.plans, *comparison.scenarios):  # today's is never the default
        if name in (None, it.title):
            return it
    for it in comparison.plans:
        if it.result and it.result.model == name:
            return it
    if name and name in comparison.failures:
        raise InputError(f"{name} has no plan to report on. {marked(comparison.failures[name])}")
    titles = listing((repr(it.title) for it in comparison.plans), most=30)
    raise InputError(f"There is no plan {name!r} to put forward. There are {titles}.")
