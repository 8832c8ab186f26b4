"""Shapes within shapes, which GEOS reads by recursion: a deep enough one ends the process."""

import struct

import numpy as np

_DEEPEST = 100
_WKB_HEADER_BYTES = 9
_POINT, _POLYGON, _LINES = 1, 3, (2, 8)


def is_too_deep(shape: str | bytes) -> bool:
    """Of WKT or WKB. Whatever else is wrong with it is left for GEOS to find."""
    if isinstance(shape, bytes):
        return len(shape) > _DEEPEST * _WKB_HEADER_BYTES and _is_deep_wkb(shape)
    if shape.count("(") <= _DEEPEST:
        return False
    letters = np.frombuffer(shape.encode(errors="replace"), np.uint8)
    brackets = letters[(letters == ord("(")) | (letters == ord(")"))]
    return bool(np.cumsum(np.where(brackets == ord("("), 1, -1)).max() > _DEEPEST)


def _is_deep_wkb(wkb: bytes) -> bool:
    at, order = 0, "<I"

    def number() -> int:
        nonlocal at
        at += 4
        return int(struct.unpack_from(order, wkb, at - 4)[0])

    left = [1]  # at each depth, the shapes still to come
    try:
        while 0 < len(left) <= _DEEPEST:
            if not left[-1]:
                left.pop()
                continue
            left[-1] -= 1
            order, at = {0: ">I", 1: "<I"}.get(wkb[at], order), at + 1
            code = number()
            axes, kind = divmod(code & 0xFFFF, 1000)  # ISO's way; PostGIS sets the top bits
            has_z, has_m = axes in (1, 3) or code >> 31 & 1, axes in (2, 3) or code >> 30 & 1
            point_bytes, at = 8 * (2 + has_z + has_m), at + 4 * (code >> 29 & 1)
            if kind == _POINT:
                at += point_bytes
            elif kind == _POLYGON or kind in _LINES:
                for _ in range(number() if kind == _POLYGON else 1):
                    points = number()
                    at += points * point_bytes
            else:
                left.append(number())
    except (IndexError, struct.error):
        return False
    return bool(left)
