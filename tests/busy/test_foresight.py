import pytest

from tests.busy.made_up_town import OTHER_PLANS, TODAY, foreseen_and_true


def test_a_baseline_foresees_another_plans_share_in_time(tmp_path):
    plans = {"today": TODAY, "other": OTHER_PLANS["moved to the centres"]}
    shares = foreseen_and_true(tmp_path, 2, 2.0, plans)
    assert abs(shares["other"][1] - shares["today"][1]) > 0.1  # so repeating the log would fail
    for foreseen, true in shares.values():
        assert foreseen == pytest.approx(true, abs=0.03)
