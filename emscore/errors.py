"""Errors whose message is meant for the planner, as plain text."""

from emscore.messages import Message


class EmsError(Exception):
    """The base of the errors that are meant for the user, and not for a programmer.

    `str(error)` is plain text that names the cause and what to change. Where it points at a
    setting, it gives the Python keyword. The wording may change from release to release.
    """

    def __init__(self, *args: object) -> None:
        super().__init__(*map(Message, args[:1]), *args[1:])


class InputError(EmsError):
    """A file, column, row or parameter cannot be used as given, or a file cannot be written.

    For a fault in a table's rows, the message gives the file, the first lines and their values.
    """


class InfeasibleError(EmsError):
    """No plan can meet the request, or none was found in the time allowed.

    The message says which, and what to relax.
    """


class ServiceError(EmsError):
    """OpenStreetMap's servers, or a cluster of workers, gave no usable answer.

    The same request may work later.
    """


class StoppedError(EmsError):
    """The work was stopped before it had anything to keep.

    A solve that is stopped once it has a plan returns that plan instead, with a note.
    """
