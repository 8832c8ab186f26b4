"""Where sweeps and simulations run. Whoever starts the server decides, never a visitor."""

import os
from typing import Any

_CLUSTER, _WORKERS = "EMSCORE_CLUSTER", "EMSCORE_WORKERS"


def set_runner_options(workers: int | None, cluster: str | None) -> None:
    """Streamlit runs the pages apart from the command, so they get these from the environment."""
    os.environ[_WORKERS], os.environ[_CLUSTER] = str(workers or ""), cluster or ""


def runner_options() -> dict[str, Any]:
    """As keywords of `sweep` and `stress_test`."""
    workers = os.environ.get(_WORKERS, "")
    return {
        "workers": int(workers) if workers.isdecimal() else None,
        "cluster": os.environ.get(_CLUSTER) or None,
    }
