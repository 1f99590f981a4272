"""Two price rules, to compare with and to start one's own from."""

import math

from .market import Market


def arrow_hurwicz(market: Market, rounds: int = 200, step: float = 1.0) -> list[float]:
    """The gradient process: each charge moves with its excess, by steps that shrink. It returns the charges
    that left the least excess."""
    charges = best = [0.0] * len(market.resources)
    shortest = math.inf
    for k in range(rounds):
        answer = market.ask(charges)
        length = math.hypot(*answer.excess)
        if length < shortest and not answer.ray:
            shortest, best = length, charges
        if length == 0:
            break
        charges = [c + step / math.sqrt(k + 1) * excess / length for c, excess in zip(charges, answer.excess)]
    return best


def textbook_admm(market: Market, rounds: int = 200, weight: float = 0.1) -> list[float]:
    """The exchange form of Boyd and others (2011, section 7.3.2), with one weight for all."""
    parties = len(market.divisions) + 1
    charges = push = [0.0] * len(market.resources)
    for _ in range(rounds):
        answer = market.ask([c + p for c, p in zip(charges, push)], weight=weight)
        push = [weight * excess / parties for excess in answer.excess]
        charges = [c + p for c, p in zip(charges, push)]
    return charges
