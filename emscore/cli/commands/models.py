"""emscore models"""

import argparse
from dataclasses import asdict
from typing import Any

from emscore.cli.flags import (
    add_json_flag,
)
from emscore.cli.printing import print_json
from emscore.models.base.model import Model
from emscore.models.catalogue import MODELS


def add_flags(command: argparse.ArgumentParser) -> None:
    command.set_defaults(run=_run)
    add_json_flag(command)


def _run(arguments: argparse.Namespace) -> None:
    if arguments.json:
        print_json({"models": [_as_json(model) for model in MODELS.values()]})
    else:
        print("\n\n".join(map(_as_text, MODELS.values())))


def _as_text(model: Model) -> str:
    return (
        f"{model.name}: {model.title}\n"
        f"  {model.card.goal}\n"
        f"  Use when: {model.card.use_when}\n"
        f"  Trade-off: {model.card.trade_off}\n"
        f"  Source: {model.card.source}\n"
        f"  Methods: {', '.join(model.methods)}\n"
        f"  Parameters: {' '.join(parameter.flag for parameter in model.parameters)}"
    )


def _as_json(model: Model) -> dict[str, Any]:
    keys = ("name", "flag", "kind", "label", "unit", "help", "default")
    return {
        "name": model.name,
        "title": model.title,
        **asdict(model.card),
        "methods": list(model.methods),
        "parameters": [{key: getattr(p, key) for key in keys} for p in model.parameters],
    }
