"""Work for the runners' tests. Workers import it by name, which they cannot do with a test."""

import os
import signal
import sys
import time

from emscore.errors import InputError
from emscore.messages import see


def wait_for(condition):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)


def act(what, report):
    """Work for a bare `ChildProcess`."""
    print("noise on standard output", flush=True)
    report("began", os.getpid())
    if what == "refuse":
        raise InputError(f"Too many {see('workers')}.")
    if what == "fail":
        raise KeyError(what)
    if what == "interrupt":
        signal.raise_signal(signal.SIGINT)
    if what == "hang":
        time.sleep(120)
    return set(sys.modules) if what == "modules" else what


class Parcel:
    """Notes each process that unpacks it."""

    def __init__(self, folder):
        self.folder = folder

    def __setstate__(self, state):
        vars(self).update(state)
        with (self.folder / "unpacked").open("a") as file:
            print(os.getpid(), file=file)

    def __call__(self, item, run):
        print("noise on standard output")
        mark = self.folder / str(item)
        if item == "die" or (item == "die once" and not mark.exists()):
            mark.touch()
            os._exit(1)
        if item == "refuse":
            raise InputError("Refused.")
        if item == "hang":
            mark.touch()
            run.stop.wait(120)
            (self.folder / "told to stop").touch()
        return item * 2

    @property
    def unpacked_by(self):
        return [int(pid) for pid in (self.folder / "unpacked").read_text().split()]
