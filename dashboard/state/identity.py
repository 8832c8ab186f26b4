"""Which browser this is. Its token lives in a cookie, never in an address that can be passed on."""

import os
import re
import secrets
from hashlib import sha256
from pathlib import Path
from threading import Lock
from weakref import WeakValueDictionary

import streamlit as st
from platformdirs import user_data_path

from dashboard.state.saved_work import SavedWork

COOKIE = "emscore_browser"
TOKEN_KEY = "browser_token"
_TOKEN = "[0-9a-f]{64}"
_COOKIE_SECONDS = 400 * 86_400  # the most that browsers allow; every visit renews it

# Two tabs that open together are given two tokens. The later one reloads, once, with the other's.
_SCRIPT = """<script>(() => {
    const held = document.cookie.match(/(?:^|; )%(cookie)s=(%(pattern)s)(?:;|$)/)?.[1];
    if (!held || held === "%(token)s") {
        const secure = location.protocol === "https:" ? "; Secure" : "";
        document.cookie = "%(cookie)s=%(token)s; Path=/; Max-Age=%(age)d; SameSite=Lax" + secure;
    } else if (sessionStorage.getItem("%(cookie)s") !== held) {
        sessionStorage.setItem("%(cookie)s", held);
        location.reload();
    }
})()</script>"""


def data_folder() -> Path:
    chosen = os.environ.get("EMSCORE_DATA_DIR")
    return Path(chosen).expanduser() if chosen else user_data_path("emscore", appauthor=False)


def folder_name(token: str) -> str:
    """A hash, so that a list of the folders gives away no token."""
    return sha256(token.encode()).hexdigest()[:32]


def browser_token() -> str:
    if TOKEN_KEY not in st.session_state:
        sent = st.context.cookies.get(COOKIE)
        is_valid = isinstance(sent, str) and re.fullmatch(_TOKEN, sent)
        st.session_state[TOKEN_KEY] = sent if is_valid else secrets.token_hex(32)
    return str(st.session_state[TOKEN_KEY])


def set_cookie() -> None:
    values = {"cookie": COOKIE, "pattern": _TOKEN, "token": browser_token(), "age": _COOKIE_SECONDS}
    st.container(key="unseen").html(_SCRIPT % values, unsafe_allow_javascript=True)


def browser_work() -> SavedWork:
    name, (opened, lock) = folder_name(browser_token()), _open_folders()
    with lock:
        saved = opened.setdefault(name, SavedWork(data_folder() / "browsers" / name))
    saved.load()
    return saved


@st.cache_resource(show_spinner=False)
def _open_folders() -> "tuple[WeakValueDictionary[str, SavedWork], Lock]":
    """A saved leaves memory once its last tab has gone and all of it is saved."""
    return WeakValueDictionary(), Lock()
