"""The report's section on survival and cost."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from emscore.plan import Plan
from emscore.render.figures.tables import added_table
from emscore.render.map.scene import MapOptions, plan_scene
from emscore.render.report.document import Block
from emscore.render.report.pictures import chart_picture, map_picture
from emscore.render.web.linked import PLAIN_LAYERS
from emscore.run import Run
from emscore.scoring.comparison import Comparison
from emscore.scoring.cost import cost_text
from emscore.scoring.lives_and_cost import SURVIVAL_MAP
from emscore.scoring.scenario import Scenario
from emscore.study.compare.costs import CostedPlans, costed


def lives_and_cost_blocks(
    comparison: Comparison, plan: Scenario, other_fleets: Sequence[Plan], run: Run
) -> Iterator[Block]:
    yield replace(
        added_table(plan, None if plan is comparison.today else comparison.today), title=""
    )
    if plan.terms.survival and plan.region.has_map:
        scene = plan_scene(plan, MapOptions(SURVIVAL_MAP, PLAIN_LAYERS))
        yield map_picture(f"Survival: {plan.title}", scene)
    if plan.cost is None:
        return
    yield cost_text(plan.cost)
    sized = costed(plan.region, plan.terms, plan.stress_settings, {}, other_fleets, run).sized
    costs = CostedPlans(named=comparison.scenarios, sized=sized)
    if len(costs.plans) > 1 and (chart := costs.chart):
        yield chart_picture(chart)
        yield costs.table
