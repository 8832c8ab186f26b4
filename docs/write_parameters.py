"""Write the page of parameters from their declarations: python docs/write_parameters.py"""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from emscore.busy.parameters import OPERATION_PARAMETERS, RUN_PARAMETERS
from emscore.cli.flags import describe
from emscore.models.base.common import SITE_RULES
from emscore.models.catalogue import MODELS
from emscore.models.solve import SEED, TIME_LIMIT
from emscore.parameters import Parameter
from emscore.study.posts.posts import POSTS_AT
from emscore.study.recommend.advice import IMPROVE_PARAMETERS
from emscore.study.roster.parameters import ONE_MORE_PARAMETERS, ROSTER_PARAMETERS

PAGE = Path(__file__).parent / "reference" / "parameters.md"
_BEYOND_USE = 1e7  # a limit this high only guards against overflow
_INTRODUCTION = """# Parameters

`python docs/write_parameters.py` writes this page. A flag is followed by its values and its label.
An example, a project, a log or a baseline may bring its own defaults, and the expected figures have
[three of their own](command-line.md#expected-figures).
"""


def page() -> str:
    operations = (*OPERATION_PARAMETERS, *(it for it in RUN_PARAMETERS if it.flag != SEED.flag))
    shared = {it.flag for it in (*SITE_RULES, *operations)}
    sections = {"Site rules": SITE_RULES, "Operations": operations, **_by_model(shared)}
    shared.add(TIME_LIMIT.flag)
    for title, parameters in (
        ("improve, fleet-size", IMPROVE_PARAMETERS),
        ("roster", (*ROSTER_PARAMETERS, *ONE_MORE_PARAMETERS)),
        ("posts", (POSTS_AT,)),
    ):
        sections[title] = [it for it in parameters if it.flag not in shared]
    return "\n".join([_INTRODUCTION, *(_section(*it) for it in sections.items())])


def _by_model(shared: set[str]) -> dict[str, list[Parameter[Any]]]:
    """The other parameters, under a title that names the models that have them."""
    users: dict[str, list[str]] = {}
    declared = {}
    for model in MODELS.values():
        for parameter in (*model.parameters, TIME_LIMIT, SEED):
            if parameter.flag not in shared:
                declared.setdefault(parameter.flag, parameter)
                users.setdefault(parameter.flag, []).append(model.name)
    sections: dict[str, list[Parameter[Any]]] = {}
    for flag, parameter in declared.items():
        others = [name for name in MODELS if name not in users[flag]]
        title = ", ".join(users[flag])
        if len(others) < len(users[flag]):
            title = "All models" + (f" but {', '.join(others)}" if others else "")
        sections.setdefault(title, []).append(parameter)
    return sections


def _section(title: str, parameters: Iterable[Parameter[Any]]) -> str:
    return f"## {title}\n\n" + "".join(
        f"- `{it.flag}`{_values(it)}: {describe(it)}\n" for it in parameters
    )


def _values(parameter: Parameter[Any]) -> str:
    guards = [it for it in ("at_most", "below") if (getattr(parameter, it) or 0) >= _BEYOND_USE]
    span = replace(parameter, **dict.fromkeys(guards)).range_text
    values = filter(None, [*parameter.choices, span.replace("or more and at most", "to")])
    return f" ({text})" if (text := ", ".join(values)) else ""


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
