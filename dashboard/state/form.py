"""Inputs that keep their values, and are drawn only while they can be seen.

Every widget costs the browser time at each redraw, even inside a closed expander.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

EVERYWHERE = "everywhere"  # the scope of inputs that belong to no one region
PAGES = ("compare", "report", "stress", "sweep", "today", "what_if")  # scopes within a region's


def changed_values() -> dict[str, Any]:
    """The inputs that the planner has changed, by key. These are what a reload brings back."""
    values: dict[str, Any] = st.session_state.setdefault("changed_values", {})
    return values


@dataclass(frozen=True)
class Form:
    scope: str  # inputs of one name share a value within a scope, such as a region
    visible: bool = True

    def ask(self, name: str, widget: Callable[..., Any], first: Any, **options: Any) -> Any:
        """The input's value, which follows `first` until the planner changes it."""
        key, changed = f"{self.scope}:{name}", changed_values()
        firsts = st.session_state.setdefault("first_values", {})
        held = st.session_state.get(key, changed.get(key, first))
        if key not in changed and held == firsts.get(key, first):
            held = first
        if "options" in options and not options.get("accept_new_options"):
            held = _still_offered(held, options["options"], first)
        elif isinstance(first, str | int | float) and not _is_of_a_kind(held, first):
            held = first
        if not self.visible:
            return held
        firsts[key] = first
        if key not in st.session_state or st.session_state[key] != held:
            st.session_state[key] = held
        if options.get("format") == "%g":
            options["format"] = number_format(held)
        value = widget(key=key, persist_state="session", **_default(held, first, options) | options)
        if key in changed or value != first:
            changed[key] = value
        return value

    def value(self, name: str, first: Any = None) -> Any:
        """Of an input that is not drawn here."""
        return changed_values().get(f"{self.scope}:{name}", first)

    def put(self, name: str, value: Any) -> None:
        """Set an input, before it is drawn."""
        key = f"{self.scope}:{name}"
        st.session_state[key] = changed_values()[key] = value

    @contextmanager
    def folded(self, label: str) -> Iterator["Form"]:
        with st.expander(label, key=f"fold:{label}", on_change="rerun") as fold:
            yield replace(self, visible=bool(fold.open))


def number_format(value: float | None) -> str:
    """A typed number is shown in full, and a worked-out one to four digits. Neither is changed."""
    if value is None or float(f"{value:.6g}") == value:
        return "%g"
    return "%.4g" if abs(value) < 1000 else "%.0f"


def _default(held: Any, first: Any, options: dict[str, Any]) -> dict[str, Any]:
    """Streamlit sends a value once. A browser that is still loading misses it, and uses this."""
    if "options" not in options:
        is_usable = held is not None and type(held) is type(first)
        lowest, highest = options.get("min_value", held), options.get("max_value", held)
        return {"value": held} if is_usable and lowest <= held <= highest else {}
    if isinstance(held, list):
        return {"default": held}
    return {"index": list(options["options"]).index(held)} if held in options["options"] else {}


def _still_offered(held: Any, options: Any, first: Any) -> Any:
    """A saved choice may name a scenario that has since been deleted."""
    if isinstance(first, list):
        return [it for it in held if it in options] if isinstance(held, list | tuple) else first
    return held if held in options else first


def _is_of_a_kind(held: object, first: object) -> bool:
    """A project file may have text where a number belongs, which a widget would refuse for good."""
    return isinstance(held, (str if isinstance(first, str) else int | float) | None)


def is_plain(value: object) -> bool:
    """Whether an input's value can be saved."""
    if isinstance(value, list | tuple):
        return all(map(is_plain, value))
    return isinstance(value, str | int | float | None)
