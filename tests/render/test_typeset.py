import math

import numpy as np

import emscore
from emscore.findings import Table
from emscore.render.figures.typeset import figure_columns, table_text
from emscore.render.report.as_pdf import _groups, register_fonts
from emscore.scoring.moves import moves_table


def test_a_missing_figure_leaves_whole_numbers_whole():
    table = Table(columns=("Zone", "Calls"), rows=[("A", 1200), ("B", math.nan)])
    assert table_text(table).splitlines() == ["  Zone  Calls", "  A     1,200", "  B         –"]


def test_distances_stay_figures_when_no_vehicle_moves_between_stations():
    region = emscore.load_example("grid")
    table = moves_table(region, np.minimum(region.sites.today, 1))
    assert {row[-1] for row in table.rows} == {None}
    assert figure_columns(table) == [False, False, False, True, True]


def test_the_pdf_keeps_the_order_of_the_columns():
    register_fonts()
    table = Table(columns=("Station", "Vehicles", "Remark"), rows=[("North", 2, "New")])
    [(flowables, _)] = _groups(table)
    assert [it.getPlainText() for it in flowables[2]._cellvalues[0]] == list(table.columns)
