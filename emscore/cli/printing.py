"""The command line's two streams. Messages name their settings as flags."""

import json
import sys
from collections.abc import Iterable
from typing import Any

from emscore.messages import flag, worded, worded_throughout
from emscore.region import Note


def say(message: object) -> None:
    print(worded(message, flag), file=sys.stderr)


def print_notes(notes: Iterable[Note]) -> None:
    for note in notes:
        say(note.about("Warning" if note.warning else "Note").text)


def print_json(content: dict[str, Any]) -> None:
    print(json.dumps(worded_throughout(content, flag), indent=2, allow_nan=False))
