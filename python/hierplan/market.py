"""A price rule of one's own is a function of a Market. It asks, and returns its last charges."""

import ctypes
from dataclasses import dataclass
from typing import Any, Callable, Iterable, Optional

from .library import RULE, InputError, call, names

Rule = Callable[["Market"], Optional[Iterable[float]]]


@dataclass(frozen=True)
class Proposal:
    value: float
    use: list[float]
    ray: bool  # the division could gain without limit, and this is only its best point so far


@dataclass(frozen=True)
class Answer:
    """Lists are by resource, and hold the central unit's own activities too."""

    use: list[float]
    excess: list[float]  # over the limits
    value: float  # the objective of these plans
    bound: float  # on the optimum, that the charges prove; infinite if they prove none
    ray: bool
    proposals: Optional[dict[str, Proposal]]  # by division; None under seal


class _RunEnded(BaseException):
    """A limit or a verdict has ended the run, so the rule cannot go on."""


class Market:
    def __init__(self, handle: int) -> None:
        self._handle: Optional[int] = handle
        self.resources = names("market_resource", handle)
        self.divisions = names("market_division", handle)
        self.charges = [0.0] * len(self.resources)  # as last asked

    def _numbers(self, charges: Iterable[float]) -> list[float]:
        numbers = [float(charge) for charge in charges]
        if len(numbers) != len(self.resources):
            raise InputError(f"the rule gave {len(numbers)} charges for {len(self.resources)} resources")
        return numbers

    def ask(self, charges: Iterable[float], weight: float = 0.0) -> Answer:
        """One counted round. With a weight, each party also pays weight/2 times the square of its move
        from its last use."""
        if self._handle is None:
            raise InputError("this market's rule has returned")
        self.charges, count = self._numbers(charges), len(self.resources)
        pointer = call("ask", self._handle, (ctypes.c_double * count)(*self.charges), float(weight))
        if not pointer:
            raise _RunEnded
        given = pointer.contents
        proposals = {
            name: Proposal(given.values[d], given.uses[d * count : (d + 1) * count], bool(given.rays[d]))
            for d, name in enumerate(self.divisions[: given.divisions])
        }
        use, excess = given.use[:count], given.excess[:count]
        return Answer(use, excess, given.value, given.bound, bool(given.has_ray), proposals or None)


def as_callback(rule: Rule, report: Callable[[BaseException], None]) -> Any:
    """An exception cannot pass through C, so it is reported, and the run stops."""

    def run(_: object, handle: int, charges: Any) -> int:
        market = Market(handle)
        try:
            last = rule(market)
            for place, charge in enumerate(market._numbers(market.charges if last is None else last)):
                charges[place] = charge
        except _RunEnded:
            pass
        except BaseException as error:
            report(error)
            return 1
        finally:
            market._handle = None
        return 0

    return RULE(run)
