"""Write the page of parameters from their declarations: python docs/write_parameters.py"""

from pathlib import Path

from emscore.cli.flags import describe
from emscore.models.catalogue import MODELS
from emscore.models.solve import SEED, TIME_LIMIT

PAGE = Path(__file__).parent / "reference" / "parameters.md"


def page() -> str:
    users: dict[str, list[str]] = {}
    declared = {}
    for model in MODELS.values():
        for parameter in (*model.parameters, TIME_LIMIT, SEED):
            declared.setdefault(parameter.flag, parameter)
            users.setdefault(parameter.flag, []).append(model.name)
    lines = [
        "# Parameters",
        "",
        "`python docs/write_parameters.py` writes this page from the models' declarations. In",
        "Python, `--max-moves` is `max_moves`. An example may bring its own defaults.",
        "",
        "| Flag | Meaning | Values | Models |",
        "|---|---|---|---|",
    ]
    for flag, parameter in declared.items():
        others = [name for name in MODELS if name not in users[flag]]
        models = ", ".join(users[flag])
        if len(others) < len(users[flag]):
            models = "all" + (f" but {', '.join(others)}" if others else "")
        values = ", ".join(filter(None, [*parameter.choices, parameter.range_text]))
        lines.append(f"| `{flag}` | {describe(parameter)} | {values} | {models} |")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
