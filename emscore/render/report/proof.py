"""The report's section on how the model did against a dispatch log."""

from collections.abc import Iterator

from emscore.busy.baseline.corrections import corrections
from emscore.findings import Chart, Figure, Table
from emscore.fitted import Baseline
from emscore.messages import for_readers
from emscore.render.report.document import Block, Bullets
from emscore.render.report.pictures import chart_picture
from emscore.scoring.scenario import Scenario
from emscore.text import listing

PROOF_TITLE = "Does the model reproduce today?"
UNCHECKED = "These figures have not been checked against a dispatch log."


def proof_in_brief(plan: Scenario) -> str:
    """For the summary, which may be all that is read."""
    if not (baseline := plan.region.baseline):
        return UNCHECKED
    checked = f"Checked against {baseline.log_name}. {for_readers(baseline.verdict)}"
    return f"{checked} {_since(plan)}".strip()


def proof_blocks(plan: Scenario, baseline: Baseline) -> Iterator[Block]:
    yield for_readers(baseline.verdict)
    yield f"The model was fitted to the other calls in {baseline.log_name}."
    yield _since(plan)
    if baseline.doubts:
        yield "Where it is not to be trusted:"
        yield Bullets(tuple(map(for_readers, baseline.doubts)))
    for finding in baseline.proof:
        if isinstance(finding, Table) and finding.rows:
            yield finding
        elif isinstance(finding, Chart):
            yield chart_picture(finding)
    if rows := [(it.label, it.text, it.meaning) for it in baseline.proof if isinstance(it, Figure)]:
        yield Table(title="Other checks", columns=("Check", "Result", "Meaning"), rows=rows)


def _since(plan: Scenario) -> str:
    changed = corrections(plan.region, plan.operations)
    return (
        f"Changed since that proof, and not covered by it: {listing(changed)}." if changed else ""
    )
