"""One point of a sweep, as a worker does it. It imports little, so that workers start fast."""

import io
import logging
import pickle
from collections.abc import Mapping
from typing import Any

from emscore.errors import EmsError
from emscore.messages import Message, see
from emscore.models.base.model import Model
from emscore.models.catalogue import BUILT_IN, MODELS
from emscore.models.solve import solve_model
from emscore.plan import Result
from emscore.region import Region
from emscore.run import Run


class _ModelPickler(pickle.Pickler):
    def reducer_override(self, value: object) -> Any:
        if getattr(value, "__module__", None) == "__main__":  # a worker has another main module
            raise pickle.PicklingError
        return NotImplemented


def for_workers(model: Model) -> str | bytes | None:
    """A built-in model's name, or another's pickle. None if only this process has its code."""
    if model.name in BUILT_IN:
        return model.name
    try:
        _ModelPickler(packed := io.BytesIO()).dump(model)
    except (pickle.PicklingError, AttributeError, TypeError):
        return None
    return packed.getvalue()


def solve_point(
    model: str | bytes, region: Region, settings: Mapping[str, Any], run: Run
) -> Result | str:
    """The result, or the reason why there is none."""
    try:
        declared = MODELS[model] if isinstance(model, str) else pickle.loads(model)
        return solve_model(declared, region, settings, run)
    except EmsError as error:
        return Message(error)
    except ModuleNotFoundError as error:
        return f"The worker cannot import {error.name}. Install it where the workers run."
    except MemoryError:
        advice = f"Try fewer workers {see('workers')}, or a smaller region."
        return Message(f"The worker ran out of memory. {advice}")
    except Exception as error:  # a fault at one value must not cost the others
        logging.getLogger(__name__).exception("Unexpected error")
        return f"Something went wrong inside the program ({type(error).__name__})."
