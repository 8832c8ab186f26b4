"""Many plans under one set of operations."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from emscore.busy.evaluate import with_expected
from emscore.busy.evaluator import Evaluator, realistic
from emscore.errors import InputError
from emscore.files.service.keywords import with_tables_read
from emscore.messages import marked
from emscore.region import Note, Region
from emscore.run import Run
from emscore.scoring.scenario import Scenario
from emscore.scoring.terms import Terms
from emscore.standards import check_standards


def checked_operations(region: Region, settings: Mapping[str, Any] | None) -> dict[str, Any]:
    """Those keywords of `with_expected` that are set. A slip is refused before any model runs."""
    given = {name: it for name, it in with_tables_read(settings or {}).items() if it is not None}
    if not given:
        return given
    asked = realistic(given)
    asked.update(method="static", replay=None)  # this needs no rate of calls
    operations = Evaluator.of(region, Terms(), **asked).operations
    check_standards(operations.standards, region, operations)
    return given


def under(
    scenario: Scenario, settings: Mapping[str, Any], run: Run | None = None
) -> tuple[Scenario, tuple[Note, ...]]:
    """With the expected figures for these settings alone, whatever it was judged under before.

    A plan that cannot be simulated is still a plan: it comes back without them, and with a warning.
    """
    card = replace(scenario.scorecard, expected=None)
    bare = replace(scenario.plain, scorecard=card, operations=None, stress_settings={})
    try:
        return with_expected(bare, run=run, **settings), ()
    except InputError as error:
        return bare, (Note(f"{scenario.title} has no expected figures. {marked(error)}", True),)
