"""A progress bar's tick may still be on its way when `st.switch_page` leaves its page.

Streamlit 1.68 then honours it, under the old page's name: the browser clears the new page and draws
nothing, or the switch is lost. No setting prevents that, so two of its private methods are wrapped.
Where a later release lacks these names, it runs unchanged.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any


@cache
def drop_late_ticks() -> None:
    with suppress(ImportError, AttributeError):
        from streamlit.runtime.scriptrunner.script_runner import ScriptRunner
        from streamlit.runtime.scriptrunner_utils.script_requests import ScriptRequests

        _pass_over(ScriptRunner, "_run_script", when=_is_for_a_page_that_was_left)
        _pass_over(ScriptRequests, "_request_rerun_locked", when=_would_overwrite_a_full_run)


def _is_for_a_page_that_was_left(runner: Any, request: Any) -> bool:
    shown = runner._pages_manager.current_page_script_hash
    return bool(request.fragment_id_queue and request.page_script_hash != shown)


def _would_overwrite_a_full_run(requests: Any, request: Any) -> bool:
    is_waiting = requests._state.name == "RERUN" and not requests._rerun_data.fragment_id_queue
    return bool(is_waiting and request.is_auto_rerun and request.fragment_id)


def _pass_over(owner: type, name: str, *, when: Callable[[Any, Any], bool]) -> None:
    method = getattr(owner, name)

    def guarded(self: Any, *arguments: Any, **keywords: Any) -> Any:
        with suppress(AttributeError):
            if arguments and when(self, arguments[0]):
                return True  # taken, so that Streamlit starts no other run for it
        return method(self, *arguments, **keywords)

    setattr(owner, name, guarded)
