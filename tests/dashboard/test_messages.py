import pytest

import emscore
from dashboard.wording import page_words
from emscore.messages import flag, worded
from tests.support import matrix_region


@pytest.mark.parametrize(
    ("model", "parameters", "words"),
    [
        ("malp", {"reliability": 0.999}, "Place at least 6 (“Vehicles”)"),
        ("malp", {"reliability": 1}, "Reliability must be a number"),
        ("mexclp", {"calls_per_hour": 9}, "Place at least 10 (“Vehicles”)"),
        ("mexclp", {"preparation_shape": "gamma"}, "Set the delay (“Minutes to leave”)"),
        ("p-envy", {"weights": "abc"}, "Envy weights must be linear, equal, larson or numbers"),
        ("p-envy", {"weights": ", 0.2"}, "Envy weights must be a whole list of numbers"),
        ("minimax", {"w1": 0}, "Weight of the drive to the scene must be"),
    ],
)
def test_a_refusal_names_the_sidebars_inputs_and_no_flag(model, parameters, words):
    with pytest.raises(emscore.EmsError) as refusal:
        emscore.solve(model, matrix_region([[1, 5], [6, 2]]), vehicles=2, **parameters)
    shown = page_words(refusal.value)
    assert words in shown
    assert "--" in worded(refusal.value, flag)
    assert "--" not in shown
