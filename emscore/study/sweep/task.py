"""One point of a sweep, as a worker does it. It imports little, so that workers start fast."""

import logging
from collections.abc import Mapping
from typing import Any

from emscore.errors import EmsError
from emscore.messages import Message, see
from emscore.models.solve import solve
from emscore.plan import Result
from emscore.region import Region
from emscore.run import Run


def solve_point(region: Region, settings: Mapping[str, Any], run: Run) -> Result | str:
    """The result, or the reason why there is none."""
    try:
        return solve(region=region, stop=run.stop, **settings)
    except EmsError as error:
        return Message(error)
    except MemoryError:
        advice = f"Try fewer workers {see('workers')}, or a smaller region."
        return Message(f"The worker ran out of memory. {advice}")
    except Exception as error:  # a fault at one value must not cost the others
        logging.getLogger(__name__).exception("Unexpected error")
        return f"Something went wrong inside the program ({type(error).__name__})."
