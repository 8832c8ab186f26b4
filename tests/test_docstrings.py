"""Everything in the manual's Python reference explains itself, in Google's style."""

import inspect
import re

import pytest

from docs.public_api import constant_docstring, is_callable_api, is_ours, members, pages, parameters

REFERENCE = {name: it for page in pages().values() for name, it in page.items()}


def docstring(it):
    """Its own, and not the signature that a dataclass or named tuple is given for lack of one."""
    text = inspect.cleandoc(it.__doc__ or "")
    return "" if text.startswith(f"{it.__name__}(") else text


def explained(it):
    """The names that have some words under Args or Attributes."""
    sections = re.findall(r"^(?:Args|Attributes):\n((?: .*\n|\n)+)", docstring(it) + "\n", re.M)
    entries = re.findall(
        r"^ {4}([\w*, ]+?)(?: \(.*?\))?:(?: +| *\n {5,})\S", "".join(sections), re.M
    )
    return {name.strip("* ") for entry in entries for name in entry.split(",") if entry[0] != " "}


def faults(name, it):
    sources, inner = [it], {}
    if inspect.isclass(it):  # the site links to a base, which explains the fields that it brings
        sources += filter(is_ours, [*it.__mro__[1:], it.__init__])
        inner = members(it)
    wanted = parameters(it)
    if inspect.isclass(it) and issubclass(it, Exception):  # which every exception has
        wanted = [each for each in wanted if each != "args"]
    if not docstring(it):
        yield f"{name} has no docstring"
    if missing := [each for each in wanted if not any(each in explained(at) for at in sources)]:
        yield f"{name} does not explain {', '.join(missing)}"
    if not takes_any_keyword(it) and (stale := explained(it) - {*wanted, *dir(it)}):
        yield f"{name} explains {', '.join(sorted(stale))}, which it does not have"
    for member, function in inner.items():
        yield from faults(f"{name}.{member}", function)


def takes_any_keyword(it):
    """Or, for a plain class, may set attributes that no annotation declares."""
    if inspect.isclass(it):
        return not hasattr(it, "__dataclass_fields__")
    return any(each.kind is each.VAR_KEYWORD for each in inspect.signature(it).parameters.values())


@pytest.mark.parametrize("name", REFERENCE)
def test_it_explains_every_parameter_and_field(name):
    it = REFERENCE[name]
    if not is_callable_api(it):
        assert constant_docstring(*name.rsplit(".", 1)), f"{name} has no docstring"
    elif found := list(faults(name, it)):
        pytest.fail("; ".join(found), pytrace=False)


def test_the_check_finds_what_is_left_out():
    def drive(minutes, speed, *, delay=0):
        """Drive.

        Args:
            minutes: How long, at a
                delay: which is no entry.
            speed:
            distance: How far.
        """

    assert list(faults("drive", drive)) == [
        "drive does not explain speed, delay",
        "drive explains distance, which it does not have",
    ]
    assert list(faults("bare", lambda: None)) == ["bare has no docstring"]
