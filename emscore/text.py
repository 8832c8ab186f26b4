"""Figures and lists as they read in a sentence."""

import math
from collections.abc import Iterable


def listing(items: Iterable[object], *, most: int = 8) -> str:
    """'a, b and c', or 'a, b and 12 more' past `most` items."""
    words = [str(item) for item in items]
    if len(words) > most:
        return f"{', '.join(words[:most])} and {len(words) - most:,} more"
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} and {words[-1]}"


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """'1 zone' or '1,200 zones'."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def percent(share: float) -> str:
    """One decimal, but never '100.0%' for nearly all or '0.0%' for a few."""
    if 1e-9 < share < 0.0005:
        return "<0.1%"
    if 0.9995 <= share < 1 - 1e-9:
        return ">99.9%"
    return f"{share:.1%}"


def amount(value: float) -> str:
    """Whole numbers from 1,000 up, four significant digits below that."""
    if not math.isfinite(value):
        return "none"
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def call_rate_text(calls_per_hour: float) -> str:
    """In both units, since the dashboard asks by the day and the command line by the hour."""
    return f"{amount(24 * calls_per_hour)} calls a day ({amount(calls_per_hour)} an hour)"
