"""A posting table for people: the dispatchers' card, and the report's section."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from itertools import zip_longest

from emscore.findings import Table
from emscore.render.report.document import Block, Bullets, Document, Section
from emscore.run import Run
from emscore.scoring.scenario import Scenario
from emscore.study.posts.posts import judged_posts
from emscore.units import posts_by_free, priority_list

CARD_FORMATS = {".pdf": "application/pdf", ".html": "text/html"}
_ROWS_ON_A_CARD = 32


def posts_table(scenario: Scenario) -> Table:
    """A nested table is a list of posts. Any other names them all, for each number free."""
    labels, posts = scenario.region.sites.distinct_labels, scenario.plan.posts
    if order := priority_list(posts):
        return Table(
            key="posts",
            title="Posts, in the order in which they are filled",
            columns=("Ambulances free", "Fill this post, and all before it"),
            rows=[
                (free, labels[site] + _nth(order[:free].count(site)))
                for free, site in enumerate(order, 1)
            ],
            word_columns=(0, 1),
        )
    return Table(
        key="posts",
        title="Posts",
        columns=("Ambulances free", "Fill these posts"),
        rows=[(free, _listed(waiting, labels)) for free, waiting in posts_by_free(posts).items()],
        word_columns=(0, 1),
        caption="With any other number free, all go back to their own stations.",
    )


def card_bytes(scenario: Scenario, suffix: str) -> bytes:
    from emscore.render.report.as_html import html_bytes
    from emscore.render.report.as_pdf import pdf_bytes  # ReportLab is slow to load

    blocks = (Bullets(_instructions(scenario)), _side_by_side(posts_table(scenario)))
    card = Document(
        title=f"Move-up card: {scenario.region.name}",
        subtitle=f"{scenario.title} · {date.today().isoformat()}",
        sections=(Section("Where the free ambulances wait", blocks),),
    )
    return pdf_bytes(card) if suffix == ".pdf" else html_bytes(card)


def move_up_blocks(scenario: Scenario, run: Run) -> Iterator[Block]:
    if scenario.scorecard.expected:
        run.step("Simulating move-up")
        judged = judged_posts(scenario, run)
        yield from (judged.summary, judged.table, Bullets(tuple(it.text for it in judged.notes)))
    yield _side_by_side(posts_table(scenario))


def _instructions(scenario: Scenario) -> tuple[str, ...]:
    limit = scenario.operations and scenario.operations.longest_move_minutes
    return (
        "Count the ambulances that are on duty and not on a call, also those on the road. A post "
        "is filled once an ambulance is bound for it.",
        "When one is clear, send it to the nearest post that should be filled and is not.",
        "When one leaves on a call and its post should still be filled, move up the ambulance "
        "whose post is no longer needed.",
        *(
            [f"Make no move of more than {limit:g} min. That post waits for the next one clear."]
            if isinstance(limit, int | float)
            else []
        ),
    )


def _side_by_side(table: Table) -> Table:
    """A long list of single posts in up to three pairs of columns, so that it fits a page."""
    parts = 1 if table.caption else min(-(-len(table.rows) // _ROWS_ON_A_CARD), 3)
    if parts == 1:
        return table
    height = -(-len(table.rows) // parts)
    columns = (table.rows[first : first + height] for first in range(0, len(table.rows), height))
    rows = [
        tuple(cell for pair in row for cell in pair)
        for row in zip_longest(*columns, fillvalue=("", ""))
    ]
    heads = ("Free", "Post") * parts
    return Table(title=table.title, columns=heads, rows=rows, word_columns=tuple(range(len(heads))))


def _listed(waiting: Counter[str], labels: dict[str, str]) -> str:
    return "; ".join(labels[site] + f" ({count})" * (count > 1) for site, count in waiting.items())


def _nth(count: int) -> str:
    return f" (now {count} there)" if count > 1 else ""
