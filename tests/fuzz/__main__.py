"""Fuzz our own parsers: python -m tests.fuzz [libFuzzer's options, such as -max_total_time=600]

An input is a target's name, a line break and a file. One that fails is kept under build/fuzz; give
its path to run it alone.
"""

import random
import re
import shutil
import sys
import tempfile
import warnings
from contextlib import suppress
from pathlib import Path

try:
    import atheris
except ImportError:
    print("== NOT RUN: the fuzzing, since atheris is not built for this machine")
    sys.exit()

# libFuzzer ends the process itself, so what one run leaves is removed by the next.
FAILED = Path("build", "fuzz")
SCRATCH = FAILED / "scratch"
shutil.rmtree(SCRATCH, ignore_errors=True)
SCRATCH.mkdir(parents=True)
tempfile.tempdir = str(SCRATCH.resolve())

with atheris.instrument_imports(include=["emscore.files", "emscore.project"]):
    from emscore import InputError
    from tests.fuzz.targets import TARGETS, samples

LIMITS = ["-seed=1", "-max_total_time=20", "-timeout=30", "-rss_limit_mb=2000", "-max_len=20000"]
ODD_VALUES = [
    *("0", "-1", "-0", "1e308", "-1e308", "1e999", "1e-320", "9999", "0001", "00", "24", "60"),
    *("91", "181", ".5", ",", ";", '"', "(", ")", "[]", "{}", "[[]]", '""', "null", "true", "NaN"),
    *("Infinity", "NA", "inf", "Total", "EMPTY", "POINT", "LINESTRING", "GeometryCollection"),
    *("", " ", "\n", "\t", "\0", "9" * 20, "9" * 400, "٣", "²", "\ufdd0", "\\ud800", "İ"),
]
_TOKEN = re.compile(rb"(\w+(?:\.\d+)?|\W)")
_BRACKETS = re.compile(rb'\[[^\[\]]*\]|\{[^{}]*\}|\([^()]*\)|"[^"]*"|[^\n]*\n')


def run_one(data):
    name, _, content = data.partition(b"\n")
    if target := TARGETS.get(name.decode("latin-1")):
        with suppress(InputError):
            target(content)


def mutated(data, most_bytes, seed):
    """Mostly by whole values, since a run has time for few inputs and most bytes end at once."""
    rng = random.Random(seed)
    name, _, content = data.partition(b"\n")
    found = list(rng.choice([_TOKEN, _TOKEN, _BRACKETS]).finditer(content))
    spans = [it for it in found if it[0].strip(b' ,:"') or rng.random() < 0.1]
    if not spans or rng.random() < 0.15:
        content = atheris.Mutate(content or b"0", most_bytes)
    else:
        span, odd = rng.choice(spans), rng.choice(ODD_VALUES).encode()
        new = rng.choice([odd, odd, odd, rng.choice(spans)[0], span[0] * 2, b""])
        start, end = span.span()
        is_everywhere = rng.random() < 0.2
        content = (
            content.replace(span[0], new)
            if is_everywhere
            else content[:start] + new + content[end:]
        )
    return (name + b"\n" + content)[:most_bytes]


def main(options):
    corpus = SCRATCH / "corpus"
    corpus.mkdir()
    for number, (name, content) in enumerate(samples()):
        (corpus / str(number)).write_bytes(f"{name}\n".encode() + content)
    inputs = [] if any(not it.startswith("-") for it in options) else [str(corpus)]
    arguments = [sys.argv[0], *LIMITS, f"-artifact_prefix={FAILED}/", *options, *inputs]
    warnings.simplefilter("ignore")  # NumPy's, about the sums of absurd numbers
    atheris.Setup(arguments, run_one, custom_mutator=mutated)
    atheris.Fuzz()


if __name__ == "__main__":
    main(sys.argv[1:])
