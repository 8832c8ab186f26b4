"""Places a fleet whose units differ in kind or hours: one group at a time, beside the others."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from emscore.arrays import Flags, Ints
from emscore.busy.search.plan_search import MOST_TRIES, PlanSearch
from emscore.plan import Plan
from emscore.region import Sites
from emscore.run import Run
from emscore.solvers.rules import SiteRules
from emscore.units import Unit, groups_of

_PASSES = 2
_FEWEST_TRIES = 24


@dataclass(frozen=True, eq=False, kw_only=True)
class _RulesBeside(SiteRules):
    """For one group's counts. The limits are still those on all the vehicles at a site."""

    others: Ints

    def allows(self, counts: Ints) -> bool:
        return super().allows(counts + self.others)

    def allows_moves(self, counts: Ints, sources: Ints, targets: Ints | int) -> Flags:
        return super().allows_moves(counts + self.others, sources, targets)


def placed_by_group(
    search: PlanSearch,
    plan: Plan,
    limits: Sequence[tuple[SiteRules, Plan]],
    run: Run,
    *,
    tries: int = MOST_TRIES,
) -> Plan:
    """Each of the `limits` has the plan from which its moves are counted, group by group."""
    sites = search.sample.region.sites
    groups = groups_of(plan.units)
    turns = sorted(groups, key=lambda it: -len(groups[it]) * it.weekly_hours) * _PASSES
    unchanged = 0
    for turn, group in enumerate(turns):
        if run.over or unchanged == len(groups):
            break
        own = groups[group]
        others = [unit for key, units in groups.items() if key != group for unit in units]
        rules = [_beside(it, start, sites, own, others) for it, start in limits]
        share, before = run.share(max(1 / (len(turns) - turn), 0.1)), _counts(own, sites)
        part = search.of_group(Plan(units=own + others, posts=plan.posts), group)
        counts = part.reshaped([before], rules, share.share(0.5))
        most = max(tries * len(own) // plan.vehicles // _PASSES, _FEWEST_TRIES)
        counts = part.refined(counts, rules, share, tries=most)
        groups[group] = list(Plan(Plan.from_counts(sites, counts).stations, units=own).units)
        unchanged = unchanged + 1 if (counts == before).all() else 1
    units = [unit for it in groups.values() for unit in it]
    return Plan(None, plan.new_sites, units=units, posts=plan.posts)


def _beside(
    rules: SiteRules, start: Plan, sites: Sites, own: Sequence[Unit], others: Sequence[Unit]
) -> SiteRules:
    """A car that swaps places with an ambulance makes two moves, though no count changes."""
    began, now, fixed = groups_of(start.units), groups_of(others), _counts(others, sites)
    at_first = _counts(began.pop(own[0].group, []), sites)
    left = rules.max_moves
    if left is not None:
        taken = (_counts(it, sites) - _counts(now.get(key, []), sites) for key, it in began.items())
        left = max(left - sum(int(it.clip(0).sum()) for it in taken), 0)
        left = max(left, int((at_first - _counts(own, sites)).clip(0).sum()))
    rules = replace(rules, lower=rules.lower.clip(fixed), today=at_first + fixed, max_moves=left)
    return _RulesBeside(**vars(rules), others=fixed)


def _counts(units: Sequence[Unit], sites: Sites) -> Ints:
    return Plan(units=units).counts(sites)
