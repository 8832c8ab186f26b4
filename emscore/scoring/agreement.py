"""The stations that plans have in common."""

from collections import defaultdict
from collections.abc import Sequence

from emscore.findings import Table
from emscore.scoring.scenario import Scenario
from emscore.text import listing


def shared_stations(plans: Sequence[Scenario]) -> list[str]:
    """The ids of the sites that every plan staffs. It takes two plans to agree."""
    users = _users(plans)
    return [site for (site, _), its in users.items() if len(its) == len(plans) > 1]


def agreement_table(plans: Sequence[Scenario]) -> Table:
    """The sites that two plans or more staff, the most widely chosen first."""
    rows, everyone = [], []
    for (site, _), its in sorted(_users(plans).items(), key=lambda item: -len(item[1])):
        sites = its[0].region.sites
        label, today = sites.distinct_labels[site], sites.today[sites.positions([site])[0]]
        if len(its) > 1:
            names = (it.result.model if it.result else it.title for it in its)
            who = "All" if len(its) == len(plans) else listing(names, most=20)
            rows.append((label, f"{len(its)} of {len(plans)}", who, int(today)))
            everyone += [label] * (len(its) == len(plans))
    caption = f"All {len(plans)} choose {listing(everyone)}, whatever their aim."
    if not everyone:
        caption = f"No site is chosen by all {len(plans)}." + " These are shared." * bool(rows)
    return Table(
        key="agreement",
        title="Stations that the models agree on",
        columns=("Station", "Chosen by", "Models", "Vehicles today"),
        rows=rows,
        caption=caption,
    )


def _users(plans: Sequence[Scenario]) -> dict[tuple[str, object], list[Scenario]]:
    # Two plans may each bring a new site of the same id, in different places.
    users: dict[tuple[str, object], list[Scenario]] = defaultdict(list)
    for it in plans:
        for site in it.plan.stations:
            users[site, it.plan.new_sites.get(site)].append(it)
    return users
