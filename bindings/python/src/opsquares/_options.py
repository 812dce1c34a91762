"""The options of a search, and the library's query for them."""

import numbers
import operator
from collections.abc import Mapping
from typing import Any, Literal, SupportsIndex, TypedDict

from ._errors import ArgumentError
from ._library import SIZE_MAX, Handle, c, check
from ._watch import WatchOptions

Kinds = Literal["order", "exact", "both"]
KINDS = {"order": 1, "exact": 2, "both": 3}


class _Arms(TypedDict, total=False):
    min_arm: SupportsIndex
    max_arm: SupportsIndex | None
    kinds: Kinds | None


class Options(_Arms, WatchOptions, total=False):
    """The keyword options of any search, as `find` describes them."""

    distinct: Literal["none", "words", "shapes"] | None
    engine: Literal["auto", "tree", "paper"]
    threads: SupportsIndex


class RunOptions(Options, total=False):
    """The keyword options of a search for runs, as `find_runs` describes them."""

    min_period: SupportsIndex
    max_period: SupportsIndex | None
    min_copies: SupportsIndex
    min_length: SupportsIndex


class RepeatOptions(RunOptions, total=False):
    """The keyword options of a search for repeats, as `find_repeats` describes them."""

    min_score: float


def size(name: str, value: SupportsIndex, least: int = 0) -> int:
    """A Python integer that fits a size_t. NumPy's would overflow in arithmetic."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}") from None
    if number < least:
        wrong = "cannot be negative" if least == 0 else f"must be {least} or more"
        raise ArgumentError(f"{name} {wrong}, and is {number}")
    return min(number, SIZE_MAX)


def choice(name: str, value: object, **choices: int) -> int:
    if not isinstance(value, str) or value not in choices:
        raise ArgumentError(f"{name} is {value!r}, not one of {list(choices)}")
    return choices[value]


def arms_of(options: Mapping[str, Any]) -> tuple[int, int]:
    """The least and the greatest arm, which a search for runs may call periods."""
    names = []
    for arm, period in [("min_arm", "min_period"), ("max_arm", "max_period")]:
        if options.get(arm) is not None and options.get(period) is not None:
            raise TypeError(f"{period} is {arm} by another name, so give only one of them")
        names.append(arm if options.get(period) is None else period)
    low, high = size(names[0], options.get(names[0], 1)), options.get(names[1])
    high = SIZE_MAX if high is None else size(names[1], high)
    if high < max(low, 1):
        what = "period" if any("period" in name for name in names) else "arm"
        raise ArgumentError(
            f"the {what} range is empty: {names[0]} is {low}, and {names[1]} is {high}"
        )
    return low, high


def make_query(options: Mapping[str, Any], sort: Any = Options) -> Handle:
    """`sort` is the class of the options that are allowed."""
    known = sort.__optional_keys__
    for name in options.keys() - known:
        raise TypeError(f"there is no option {name!r} here, only {', '.join(sorted(known))}")
    low, high = arms_of(options)
    distinct, engine = options.get("distinct") or "none", options.get("engine", "auto")
    query = Handle(c.opsq_query_free)
    check(c.opsq_query_new(query.out))
    check(c.opsq_query_set_arms(query, low, high))
    # Left unset, the kinds are each search's own.
    if options.get("kinds") is not None:
        check(c.opsq_query_set_kinds(query, choice("kinds", options["kinds"], **KINDS)))
    check(c.opsq_query_set_distinct(query, choice("distinct", distinct, none=0, words=1, shapes=2)))
    check(c.opsq_query_set_engine(query, choice("engine", engine, auto=0, tree=1, paper=2)))
    for name in options.keys() & {"threads", "min_copies", "min_length"}:
        check(getattr(c, f"opsq_query_set_{name}")(query, size(name, options[name])))
    if "min_score" in options:
        if not isinstance(bits := options["min_score"], numbers.Real):
            raise TypeError(f"min_score must be a number of bits, not {bits!r}")
        check(c.opsq_query_set_min_score(query, float(bits)))
    return query
