"""What is wrong with a server's reply, in the planner's words."""

import requests

from emscore.errors import ServiceError

_TIMED_OUT = "OpenStreetMap's server ran out of time on the query. A smaller area may work."


class BusyError(Exception):
    """Carries the HTTP status and the seconds that the server asks us to wait."""


def check_reply(reply: requests.Response, **_: object) -> None:
    """See each reply before OSMnx, which takes garbage for nothing and half an answer for all."""
    if reply.is_redirect:
        return
    try:
        answer = reply.json()
    except requests.JSONDecodeError:
        answer = None
    # Overpass gives its reason in a remark, on a page of HTML, or where its JSON breaks off.
    remark = str(answer.get("remark", "")) if isinstance(answer, dict) else ""
    remark = reply.content[-2000:].decode(errors="replace") if answer is None else remark
    if "Query timed out" in remark:
        raise ServiceError(_TIMED_OUT)
    if "out of memory" in remark:
        raise ServiceError(
            "OpenStreetMap's server ran out of memory on the query. A smaller area may work."
        )
    if reply.status_code in (429, 502, 503, 504) or "too busy" in remark:
        asked = reply.headers.get("Retry-After", "")
        raise BusyError(reply.status_code, min(int(asked), 3600) if asked.isdecimal() else 0)
    if not reply.ok:
        raise ServiceError(
            f"OpenStreetMap's server refused the request (HTTP {reply.status_code})."
        )
    if answer is not None and "error" in remark:
        raise ServiceError("OpenStreetMap's server gave up part way. A smaller area may work.")
    if reply.request.method == "POST":  # Overpass wraps its list; Nominatim, asked by GET, does not
        answer = answer.get("elements") if isinstance(answer, dict) else None
    if not isinstance(answer, list) or not all(isinstance(item, dict) for item in answer):
        raise unreadable()


def failed(error: requests.RequestException, url: str) -> ServiceError:
    # Once the reply has begun, Requests reports a time-out as a fault of the connection.
    if isinstance(error, requests.ReadTimeout) or "Read timed out" in str(error):
        return ServiceError(_TIMED_OUT)
    if isinstance(error, requests.exceptions.ChunkedEncodingError):
        return ServiceError("The reply from OpenStreetMap's server broke off part way.")
    return ServiceError(f"OpenStreetMap's server at {url} is out of reach. Check the connection.")


def unreadable() -> ServiceError:
    return ServiceError("OpenStreetMap's server sent a reply that is not map data.")
