"""What every runner promises."""

from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, TypeAlias

from emscore.messages import Message, see
from emscore.run import Run

# Called as `work(item, run=run)`. It must pickle, and may be run again if its worker dies.
Work: TypeAlias = Callable[..., Any]
Outcomes: TypeAlias = Generator[tuple[int, Any], None, None]


@dataclass(frozen=True)
class Lost:
    """Stands for the outcome of an item under which one worker after another died."""

    reason: str = Message(
        "The worker process died each time that it tried this, perhaps for lack of memory. "
        f"Try fewer workers {see('workers')}, or a smaller region."
    )


class Runner(Protocol):
    def each(self, work: Work, items: Sequence[Any], run: Run) -> Outcomes:
        """Each item's position and outcome, as they finish. An error in `work` is raised here.

        `work` and the data that it holds go to each worker once. Setting `run.stop` or closing the
        generator ends the work under way, and nothing that was cut short is yielded.
        """
