"""Every change to Streamlit's private parts. No setting does what these do.

They are why pyproject.toml allows one minor version of Streamlit. Their tests also show each fault
in Streamlit as it comes, and so fail once a patch is no longer needed.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, wraps
from pkgutil import resolve_name
from typing import Any

import streamlit

_RUNNER = "streamlit.runtime.scriptrunner.script_runner:ScriptRunner"
_REQUESTS = "streamlit.runtime.scriptrunner_utils.script_requests:ScriptRequests"


class UnsupportedStreamlitError(RuntimeError):
    """The installed Streamlit lacks a private name that is patched."""


@cache
def patch_streamlit() -> None:
    # A progress bar's tick may still be on its way when `st.switch_page` leaves its page. It would
    # run under the old page's name: the browser then draws nothing, or the switch is lost.
    _pass_over(_RUNNER, "_run_script", when=_is_for_a_page_that_was_left)
    # A tick also brings the browser's copy of every input, which lags behind one that the page has
    # just set, and would put the old value back.
    _forget_inputs_of_ticks()
    # True says that the request was taken, so that Streamlit starts no other run for it.
    _pass_over(_REQUESTS, "_request_rerun_locked", when=_would_overwrite_a_full_run, answer=True)
    # When another site's page connects, Streamlit would ask outside hosts for this machine's
    # address. With no address to compare, it refuses the connection.
    for name in ("get_external_ip", "get_internal_ip"):
        _pass_over("streamlit.net_util", name, when=lambda: True)


def _is_for_a_page_that_was_left(runner: Any, request: Any) -> bool:
    shown = runner._pages_manager.current_page_script_hash
    return bool(request.fragment_id_queue and request.page_script_hash != shown)


def _would_overwrite_a_full_run(requests: Any, request: Any) -> bool:
    is_waiting = requests._state.name == "RERUN" and not requests._rerun_data.fragment_id_queue
    return bool(is_waiting and request.is_auto_rerun and request.fragment_id)


def _forget_inputs_of_ticks() -> None:
    def is_sent_again(requests: Any, request: Any) -> bool:
        if is_tick := request.is_auto_rerun and request.widget_states is not None:
            requests._request_rerun_locked(replace(request, widget_states=None))
        return bool(is_tick)

    _pass_over(_REQUESTS, "_request_rerun_locked", when=is_sent_again, answer=True)


def _pass_over(home: str, name: str, *, when: Callable[..., bool], answer: object = None) -> None:
    """Where `when` holds for a call's arguments, the function does nothing and gives `answer`."""
    try:
        owner = resolve_name(home)
        original = getattr(owner, name)
    except (ImportError, AttributeError) as error:
        raise UnsupportedStreamlitError(
            f"Streamlit {streamlit.__version__} has no {home}.{name}, which the dashboard must "
            "patch. Install emscore again, to get the version of Streamlit that it was tested with."
        ) from error

    @wraps(original)
    def guarded(*arguments: Any) -> Any:
        return answer if when(*arguments) else original(*arguments)

    setattr(owner, name, guarded)
