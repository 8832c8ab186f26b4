"""What each of a route's two drives counts for, and how satisfying its length is."""

from dataclasses import dataclass

from emscore.errors import InputError
from emscore.models.base.model import Request
from emscore.models.minimax.parameters import HOSPITAL_RANGE, SCENE_RANGE, W1, W2
from emscore.region import Note


@dataclass(frozen=True)
class Drive:
    weight: float
    range_km: tuple[float, ...] | None  # ideal, unacceptable

    def satisfaction(self, km: float) -> float | None:
        if self.range_km is None:
            return None
        ideal, unacceptable = self.range_km
        return min(1.0, max(0.0, (unacceptable - km) / (unacceptable - ideal)))


def drives(request: Request, notes: list[Note]) -> tuple[Drive, Drive]:
    """To the scene, and to hospital."""
    found, derived, assumed = [], False, None
    for weight, span in ((W1, SCENE_RANGE), (W2, HOSPITAL_RANGE)):
        typed, range_km = request[weight], request[span] or None
        if range_km and (len(range_km) != 2 or range_km[0] >= range_km[1]):
            raise InputError(
                f"{span.labelled} must be two distances, the shorter first, such as "
                f"5, 15, not {', '.join(f'{km:g}' for km in range_km)}."
            )
        if typed is None and range_km:
            typed, derived = 1 / (range_km[1] - range_km[0]), True
        elif typed is None:
            typed, assumed = 1.0, weight
        elif range_km:
            notes.append(Note(f"{weight.label} is as typed; its range only rates the result."))
        found.append(Drive(typed, range_km))
    if derived and assumed:
        text = (
            f"{assumed.label} is taken as 1, while the other weight comes from a range and is on "
            "another scale. Give both ranges, or type the weight."
        )
        notes.append(Note(text, warning=True))
    return found[0], found[1]
