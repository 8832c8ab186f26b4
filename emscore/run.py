"""The clock, the stop switch and the progress line of one piece of long work."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from threading import Event

from emscore.errors import StoppedError


@dataclass(frozen=True, kw_only=True)
class Run:
    """The clock, the seed, the stop switch and the progress line of one piece of long work.

    Long work polls `over` and says what it is doing through `progress`. `Run()` has no time limit,
    and `Run().within(60)` has a minute. A run made from another shares its stop switch.

    Attributes:
        deadline: When the work must end, in seconds on the `time.monotonic` clock. Default: never.
        seed: The seed of every random choice, a whole number of 0 or more. Default 0.
        stop: Set it, from any thread, to end the work early. A search then keeps its best plan so
            far; work with nothing to keep raises `StoppedError`. Default: a new event.
        progress: Called with a line of plain text that says what is being done, possibly many times
            a second. Default: it does nothing.
    """

    deadline: float = math.inf
    seed: int = 0
    stop: Event = field(default_factory=Event)
    progress: Callable[[str], None] = lambda text: None

    @property
    def seconds_left(self) -> float:
        """The seconds to the deadline: infinite if there is none, and 0 once past it or stopped."""
        return 0.0 if self.stop.is_set() else max(0.0, self.deadline - time.monotonic())

    @property
    def over(self) -> bool:
        """Whether the deadline has passed or the stop switch is set."""
        return self.seconds_left <= 0

    def within(self, seconds: float) -> "Run":
        """The same run, ending after `seconds` at the latest.

        Args:
            seconds: Counted from now. An earlier deadline stays.
        """
        return replace(self, deadline=min(self.deadline, time.monotonic() + seconds))

    def share(self, fraction: float) -> "Run":
        """The same run, with a fraction of the time that is left.

        Args:
            fraction: Above 0 and up to 1. A share of unlimited time is unlimited.
        """
        return self.within(self.seconds_left * fraction)

    def step(self, text: str) -> None:
        """Begin a step of work that has no partial result worth keeping.

        Args:
            text: The progress line for the step.

        Raises:
            StoppedError: The stop switch is set. The deadline is not looked at.
        """
        if self.stop.is_set():
            raise StoppedError("Stopped before the work was done. Nothing has changed.")
        self.progress(text)
