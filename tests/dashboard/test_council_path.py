"""A service's three files become the council's PDF in a few clicks."""

import numpy as np
import pandas as pd
import pytest
from pypdf import PdfReader

from data.made_up_service import BlockTown, dispatch_log, share_in_time
from tests.council_path import MOST_CLICKS, walk_to_the_report
from tests.planner import Planner

pytestmark = pytest.mark.browser


def write_files(folder):
    """Under names that tell nothing. Gives the ambulances' share of calls within 8 minutes."""
    town = BlockTown(seed=1)
    homes = dict(list(town.sites.items())[:3])
    log = dispatch_log(town, homes, calls_per_hour=1, weeks=3, seed=1)
    engines = log.iloc[::5].assign(
        Unit="E1", **{"On scene": log["En route"], "Unit type": "ENGINE"}
    )
    both = pd.concat([log.assign(**{"Unit type": "MEDIC"}), engines])
    both.assign(City="Blockton").to_csv(folder / "a.csv", index=False)

    rows = [(id_, *town.lon_lat(place)) for id_, place in homes.items()]
    pd.DataFrame(rows, columns=["station", "lon", "lat"]).to_csv(folder / "b.csv", index=False)
    steps = np.arange(-2, 17, 2)
    streets = [[(a, b) for b in steps] for a in steps] + [[(b, a) for b in steps] for a in steps]
    lines = (", ".join("{} {}".format(*town.lon_lat(it)) for it in street) for street in streets)
    wkt = [f"LINESTRING ({it})" for it in lines]
    pd.DataFrame({"highway": "secondary", "wkt": wkt}).to_csv(folder / "c.csv", index=False)
    return share_in_time(log, 8)


def test_from_three_files_to_the_councils_pdf(offline, url, tmp_path):
    in_time = write_files(tmp_path)
    planner = Planner(offline.page, f"{url}/data")
    files = [tmp_path / f"{name}.csv" for name in "abc"]
    pdf, clicks, _ = walk_to_the_report(planner, files, ["MEDIC"], tmp_path)

    assert 0 < clicks <= MOST_CLICKS
    text = " ".join(" ".join(page.extract_text().split()) for page in PdfReader(pdf).pages)
    assert "Blockton" in text
    assert "The plan in this report is “Recommend" in text
    assert f"{in_time:.1%}" in text.partition("These figures were measured in a.csv")[2][:600]
    assert "The model was fitted to the other calls in a.csv" in text
    assert offline.errors == []
