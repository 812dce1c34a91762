"""The options of a search, and the library's query for them."""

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
    kinds: Kinds


class Options(_Arms, WatchOptions, total=False):
    """The keyword options of any search, as `find` describes them."""

    distinct: Literal["none", "words", "shapes"] | None
    engine: Literal["auto", "tree", "paper"]
    threads: SupportsIndex


class RunOptions(Options, total=False):
    """The keyword options of a search for runs, as `find_runs` describes them."""

    min_copies: SupportsIndex
    min_length: SupportsIndex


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


def make_query(options: Mapping[str, Any], for_runs: bool = False) -> Handle:
    known = (RunOptions if for_runs else Options).__optional_keys__
    for name in options.keys() - known:
        raise TypeError(f"there is no option {name!r} here, only {', '.join(sorted(known))}")
    low, high = size("min_arm", options.get("min_arm", 1)), options.get("max_arm")
    high = SIZE_MAX if high is None else size("max_arm", high)
    if high < max(low, 1):
        raise ArgumentError(f"the arm range is empty: min_arm is {low}, and max_arm is {high}")
    distinct, engine = options.get("distinct") or "none", options.get("engine", "auto")
    query = Handle(c.opsq_query_free)
    check(c.opsq_query_new(query.out))
    check(c.opsq_query_set_arms(query, low, high))
    check(c.opsq_query_set_kinds(query, choice("kinds", options.get("kinds", "order"), **KINDS)))
    check(c.opsq_query_set_distinct(query, choice("distinct", distinct, none=0, words=1, shapes=2)))
    check(c.opsq_query_set_engine(query, choice("engine", engine, auto=0, tree=1, paper=2)))
    for name in options.keys() & {"threads", "min_copies", "min_length"}:
        check(getattr(c, f"opsq_query_set_{name}")(query, size(name, options[name])))
    return query
