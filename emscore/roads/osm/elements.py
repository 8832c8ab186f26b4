"""OpenStreetMap's roads and what governs them, as a file or a download gives them."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from emscore.roads.osm.tags import Tags


@dataclass(frozen=True)
class Way:
    """A highway of any kind or a ferry, with an id and a (lon, lat) for each of its nodes."""

    id: int
    tags: Tags
    nodes: Sequence[int]
    points: Sequence[Sequence[float]]
    is_whole: bool = True  # or else one of the pieces between nodes that the data lacks


@dataclass(frozen=True)
class Relation:
    """A turn restriction or a ferry's route. A member is a kind ("n" or "w"), an id and a role."""

    tags: Tags
    members: Sequence[tuple[str, int, str]]

    def ids(self, kind: str, *roles: str) -> list[int]:
        return [id_ for its_kind, id_, role in self.members if its_kind == kind and role in roles]


@dataclass(frozen=True)
class RoadElements:
    ways: list[Way] = field(default_factory=list)
    barriers: dict[int, Tags] = field(default_factory=dict)  # by node
    relations: list[Relation] = field(default_factory=list)


def governs_roads(tags: Tags) -> bool:
    """Whether a relation is a turn restriction or a ferry's route."""
    return tags.get("type", "").startswith("restriction") or tags.get("route") == "ferry"
