"""Lengths of time in the words that people use."""

_DAY = 86400
_UNITS = {
    "year": 365.25 * _DAY,
    "month": 365.25 / 12 * _DAY,
    "week": 7 * _DAY,
    "day": _DAY,
    "hour": 3600,
    "minute": 60,
    "second": 1,
    "millisecond": 1e-3,
    "microsecond": 1e-6,
}


def unit_for(seconds: float) -> tuple[str, float]:
    """The greatest everyday unit that it has a few of, and that unit's length."""
    units = (unit for unit in _UNITS.items() if unit[0] not in ("month", "week"))
    return next((unit for unit in units if seconds >= 2 * unit[1]), ("nanosecond", 1e-9))


def in_words(seconds: float) -> str:
    """Such as "1 week", "6 months" or "12.4 hours"."""
    for name, length in _UNITS.items():
        count = round(seconds / length)
        if 1 <= count <= 6 and abs(seconds / length - count) < 0.005 * count:
            return f"{count} {name}{'s' * (count > 1)}"
    name, length = unit_for(seconds)
    return f"{float(f'{seconds / length:.3g}'):g} {name}s"
