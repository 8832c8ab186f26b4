"""Errors whose message is meant for the planner, as plain text."""

from emscore.messages import Message


class EmsError(Exception):
    """Something the user can put right. The message names the cause and what to change."""

    def __init__(self, *args: object) -> None:
        super().__init__(*map(Message, args[:1]), *args[1:])


class InputError(EmsError):
    """A file, column, row or parameter cannot be used as given."""


class InfeasibleError(EmsError):
    """No plan can meet the request, or none was found in the time allowed."""


class ServiceError(EmsError):
    """OpenStreetMap's servers gave no usable answer in time."""


class StoppedError(EmsError):
    """The user stopped the work before it had anything to keep."""
