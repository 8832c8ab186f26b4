"""The `ems-dashboard` command: serve the pages with the project's settings, from any folder."""

import argparse
import errno
import os
import socket
import sys
import threading
import time
import tomllib
import webbrowser
from collections.abc import Sequence
from contextlib import closing
from http import HTTPStatus
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from typing import Any

import emscore
from dashboard.launch.upload_folder import clear_abandoned_uploads
from dashboard.launch.workers import set_runner_options
from emscore.cli.flags import add_runner_flags
from emscore.files.examples import DEFAULT_EXAMPLE, shared_example
from emscore.messages import flag, worded
from emscore.runners.choose import runner_for

_PACKAGE = Path(__file__).resolve().parent
_LOOPBACK_OF = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def read_settings() -> dict[str, Any]:
    """By Streamlit's names. The file is inside an installed package, and beside a checkout's."""
    paths = (folder / ".streamlit" / "config.toml" for folder in (_PACKAGE, _PACKAGE.parent))
    return _flattened(tomllib.loads(next(filter(Path.is_file, paths)).read_text(encoding="utf-8")))


def _flattened(section: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in section.items():
        is_section = isinstance(value, dict)
        flat |= _flattened(value, f"{prefix}{key}.") if is_section else {prefix + key: value}
    return flat


def main(arguments: Sequence[str] | None = None) -> None:
    settings = read_settings()
    parser = _parser(settings["server.address"], settings["server.port"])
    options = parser.parse_args(arguments)
    host, port = options.host, options.port
    if problem := _listening_problem(host, port):
        parser.exit(2, f"{problem}\n")
    try:
        runner_for(options.workers, options.cluster)  # better now than at a visitor's first sweep
    except emscore.EmsError as error:
        parser.exit(2, worded(error, flag) + "\n")
    set_runner_options(options.workers, options.cluster)
    settings |= {"server.address": host, "server.port": port}

    from streamlit.web import cli

    from dashboard.launch.streamlit_patches import UnsupportedStreamlitError, patch_streamlit

    try:
        patch_streamlit()
    except UnsupportedStreamlitError as error:
        parser.exit(2, f"{error}\n")
    clear_abandoned_uploads()
    _warm_up()
    wanted = not options.no_browser and _has_screen()
    threading.Thread(target=_announce, args=(host, port, wanted), daemon=True).start()
    # As flags, the settings outrank any Streamlit configuration that the user has for other apps.
    flags = [f"--{name}={value}" for name, value in settings.items()]
    cli.main(["run", str(_PACKAGE / "app.py"), *flags], prog_name="streamlit")


def _warm_up() -> None:
    """Load the libraries and the first example now, so that the first page does not wait."""
    # Not streamlit_folium itself, which registers its map only when a page imports it.
    import folium.plugins  # noqa: F401

    from dashboard.state.starting_values import starting_job
    from emscore.render.map.scene import MapOptions
    from emscore.render.web.leaflet import plan_layers

    region = shared_example(DEFAULT_EXAMPLE)
    plan_layers(emscore.Scenario.of(region, emscore.solve("p-median", region)), MapOptions())
    starting_job(region, {})  # or the first page would wait behind the simulation's tables
    threading.Thread(target=_compile_simulation, args=(region,), daemon=True).start()


def _compile_simulation(region: emscore.Region) -> None:
    """By judging today's plan, which the first page asks for anyway."""
    emscore.with_expected(emscore.Scenario.today(region))


def _parser(host: str, port: int) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("ems-dashboard", description="Open the ambulance planner.")
    parser.add_argument("--port", type=int, default=port, metavar="N", help=f"default {port}")
    parser.add_argument(
        "--host",
        default=host,
        metavar="H",
        help=f"the address to listen on (default {host}, this computer only); there is no login",
    )
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    add_runner_flags(parser.add_argument_group("for sweeps and simulations"))
    return parser


def _listening_problem(host: str, port: int) -> str | None:
    if not 0 < port < 65536:
        return f"A port is a number from 1 to 65535, not {port}."
    if not host.strip():  # a socket would take this to mean every address
        return "--host is empty. Give an address of this computer, or leave it out."
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port), family=family).close()
    except (OSError, TypeError) as error:  # TypeError: a name that cannot be encoded
        code = getattr(error, "errno", None)
        if code == errno.EADDRINUSE:
            return (
                f"Port {port} is in use, perhaps by a dashboard that is already open. "
                f"Close that, or choose another port, such as --port {port % 65535 + 1}."
            )
        if code == errno.EACCES:
            return f"This computer does not allow port {port}. Choose another with --port."
        return f"Cannot listen on {host!r}. Give --host an address of this computer."
    return None


def _has_screen() -> bool:
    """Without one, Python would open a text browser in the terminal."""
    signs = ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")
    return sys.platform in ("win32", "darwin") or any(map(os.environ.get, signs))


def _is_ready(host: str, port: int) -> bool:
    try:
        with closing(HTTPConnection(host, port, timeout=5)) as connection:
            connection.request("GET", "/_stcore/health")
            return connection.getresponse().status == HTTPStatus.OK
    except (OSError, HTTPException):
        return False


def _announce(host: str, port: int, open_browser: bool) -> None:
    """Once the server answers, say where it is."""
    local = _LOOPBACK_OF.get(host, host)
    while not _is_ready(local, port):
        time.sleep(0.1)
    url = f"http://[{local}]:{port}" if ":" in local else f"http://{local}:{port}"
    print(f"The dashboard is at {url} (Ctrl+C stops it).", flush=True)
    if not host.startswith("127.") and host not in ("localhost", "::1"):
        print("Anyone who can reach this computer can use it: there is no login.", flush=True)
    if open_browser:
        webbrowser.open(url)


if __name__ == "__main__":
    main()
