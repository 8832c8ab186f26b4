"""The button at each step of a planner's work that leads to the next, and starts it."""

import streamlit as st

_KEY = "next_step"


def offer_next(label: str, step: str, *, leading: bool = True) -> bool:
    """Whether it was pressed. The page that does the `step` then finds it by `is_next`."""
    pressed = st.button(
        f"Next: {label}",
        type="primary" if leading else "secondary",
        icon=":material/arrow_forward:",
        icon_position="right",
        key=f"next:{step}",
        on_click=st.session_state.update,
        args=({_KEY: step},),
    )
    return bool(pressed)


def is_next(step: str) -> bool:
    """True once."""
    return st.session_state.get(_KEY) == step and bool(st.session_state.pop(_KEY))
