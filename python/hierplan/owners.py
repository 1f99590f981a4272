"""Who owns what, as a user says it: by a function, a dictionary or a pandas Series."""

import warnings
from typing import Any, Callable, Iterable, Optional

from .library import InputError

MOST_NAMED = 5


def owner_name(value: Any) -> Optional[str]:
    """None, "", NaN and pandas's NA all mean nobody."""
    try:
        is_missing = value is None or bool(value != value)
    except TypeError:  # NA has no truth value
        is_missing = True
    return None if is_missing else str(value) or None


def some_of(names: Iterable[object]) -> str:
    texts = [repr(name) for name in names]
    rest = f" and {len(texts) - MOST_NAMED} more" if len(texts) > MOST_NAMED else ""
    return ", ".join(texts[:MOST_NAMED]) + rest


class Register:
    """Looks owners up by name, and remembers which keys of a dictionary nothing has matched.

    `respell` turns a key into the name that the modelling tool has made of it."""

    def __init__(self, owners: Any, kind: str, respell: Callable[[str], str] = str) -> None:
        self.kind = kind
        self.met: dict[str, None] = {}  # the owners, in the order in which they came
        self.function = owners if callable(owners) else None
        if self.function is None and not hasattr(owners, "items"):
            raise InputError(f"the owners of the {kind}s must be a function or a dictionary, not {owners!r}")
        pairs = [] if self.function else list(owners.items())
        self.table = {respell(str(key)): owner for key, owner in pairs}
        self.unmatched = {respell(str(key)): key for key, _ in pairs}

    def owner_of(self, name: str) -> Optional[str]:
        self.unmatched.pop(name, None)
        owner = owner_name(self.function(name) if self.function else self.table.get(name))
        if owner is not None:
            self.met[owner] = None
        return owner

    def warn_of_unmatched(self) -> None:
        if self.unmatched:
            warnings.warn(f"these owners' keys match no {self.kind}: {some_of(self.unmatched.values())}")


def numbered(owners: Iterable[Optional[str]], places: dict[str, int]) -> list[int]:
    """Each owner's place among the divisions, which grow as they are met; or -1 for nobody."""
    return [-1 if owner is None else places.setdefault(owner, len(places)) for owner in owners]


def require_some(places: dict[str, int]) -> list[str]:
    if not places:
        raise InputError("owners= gives no variable an owner")
    return list(places)
