"""The exceptions. Each is also the built-in one that Python code would expect."""


class Error(Exception):
    """The base of this package's exceptions."""


class ArgumentError(Error, ValueError):
    """An option or a series that cannot be used."""


class InvalidDNAError(ArgumentError):
    """DNA text with a character that is no IUPAC nucleotide letter."""

    position: int


class OutOfRangeError(Error, IndexError):
    """A position or window outside the sequence."""


class OutOfMemoryError(Error, MemoryError):
    """The search, or its result, does not fit in memory."""


class CancelledError(Error):
    """The call's `cancel` event was set."""


def missing_extra(extra: str, package: str) -> ImportError:
    return ImportError(f'opsquares.{extra} needs {package}: pip install "opsquares[{extra}]"')
