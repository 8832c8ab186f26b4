"""The regions that come with the program: one folder each, described by its example.toml."""

import tomllib
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

from emscore.errors import InputError
from emscore.region import Note, Region
from emscore.text import listing

DEFAULT_EXAMPLE = "coquimbo"


@dataclass(frozen=True)
class Example:
    name: str
    title: str
    description: str


def examples_folder() -> Path:
    """Inside the package when it came from a wheel, and beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "examples"
    return installed if installed.is_dir() else package.parent / "data"


def list_examples() -> tuple[Example, ...]:
    """The default first, then the others by name."""
    return tuple(
        Example(name, recipe["title"], recipe["description"]) for name, recipe in _recipes().items()
    )


def load_example(name: str = DEFAULT_EXAMPLE) -> Region:
    """Load a region that comes with the program. It needs no network.

    Args:
        name: `"coquimbo"` (the default) or `"slovakia"`, which are real places; `"grid"`, a small
            synthetic county; or a paper's example: `"minimax"`, `"p-envy"` or `"tehran"`.

    Returns:
        The region. Its `notes` say what in it is made up, its `credits` where the data comes
        from, and its `suggested` parameters take the place of the models' defaults.

    Raises:
        InputError: There is no example of that name.
    """
    # Imported here, so that listing the examples does not wait for the file readers.
    from emscore.files.places.preferences import read_preferences
    from emscore.files.region.load import load_region

    recipes = _recipes()
    if name not in recipes:
        raise InputError(f"There is no example {name!r}. The examples are {listing(recipes)}.")
    recipe = recipes[name]
    files = {role: examples_folder() / name / file for role, file in recipe["files"].items()}
    region = load_region(name=recipe["title"], **files, **recipe["options"])
    shapes = {
        key: read_preferences(examples_folder() / name / file, region, key)
        for key, file in recipe.get("suggested_shapes", {}).items()
    }
    return replace(
        region,
        notes=(*map(Note, recipe["notes"]), *region.notes),
        credits=(*recipe["credits"], *region.credits),
        suggested={
            key: tuple(value) if isinstance(value, list) else value
            for key, value in (recipe["suggested"] | shapes).items()
        },
    )


def example_log(name: str) -> Path | None:
    """The made-up dispatch log that goes with an example, or None. It is no part of the region."""
    file = _recipes().get(name, {}).get("call_log")
    return examples_folder() / name / file if file else None


@cache
def shared_example(name: str) -> Region:
    """One copy for all of a server's users, none of whom may change it."""
    return load_example(name)


def _recipes() -> dict[str, dict[str, Any]]:
    found = {path.parent.name: path for path in examples_folder().glob("*/example.toml")}
    names = sorted(found, key=lambda name: (name != DEFAULT_EXAMPLE, name))
    return {name: tomllib.loads(found[name].read_text(encoding="utf-8")) for name in names}
