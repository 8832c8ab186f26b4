"""What happened in a call log, as a document or a workbook."""

import io

import pandas as pd
import xlsxwriter

from emscore.findings import Chart, Figure, Table
from emscore.messages import for_readers
from emscore.render.export.sheets import add_sheet
from emscore.render.figures.typeset import as_frame
from emscore.render.report.document import Bullets, Document, Section
from emscore.render.report.happened import history_blocks
from emscore.render.report.write import REPORT_FORMATS, report_bytes
from emscore.study.history.history import History

HISTORY_FORMATS = REPORT_FORMATS | {
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
}


def history_bytes(past: History, about: str, suffix: str) -> bytes:
    """`about` names the log and its filters."""
    if suffix.lower() == ".xlsx":
        return _workbook(past, about)
    sections = [
        Section(heading, tuple(history_blocks(past, findings)))
        for heading, findings in past.sections.items()
        if findings
    ]
    if remarks := _remarks(past):
        sections.append(Section("About the log", (Bullets(remarks),)))
    document = Document(title="What happened", subtitle=about, sections=tuple(sections))
    return report_bytes(document, suffix)


def _remarks(past: History) -> tuple[str, ...]:
    credits = past.region.credits if past.region else ()
    return (*map(for_readers, (*past.missing, *(it.text for it in past.notes))), *credits)


def _workbook(past: History, about: str) -> bytes:
    figures = [(it.label, it.text, it.meaning) for it in past.findings if isinstance(it, Figure)]
    sheets = {"Figures": pd.DataFrame(figures, columns=["Figure", "Value", "Meaning"])}
    for it in past.findings:
        name = it.key.replace("_", " ").capitalize()[:31]
        if isinstance(it, Table):
            sheets[name] = as_frame(it)
        elif isinstance(it, Chart) and it.series[0].mark != "bars":
            columns = {f"{s.label}: {it.y_label}": pd.Series(s.y, s.x) for s in it.series}
            sheets[name] = pd.DataFrame(columns).rename_axis(it.x_label).reset_index()
    sheets["About the log"] = pd.DataFrame({"Note": [about, *_remarks(past)]})
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        for name, table in sheets.items():
            add_sheet(book, name, table)
    return file.getvalue()
