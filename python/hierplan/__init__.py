"""Decentralised planning by hierarchical decomposition. docs/python.md is the manual.

A model is a path, a Firm, a PyPSA network or a dictionary of them, or a model of linopy, Pyomo or PuLP.
Keywords are the program's options, with _ for -.
"""

from . import rules
from .firm import Firm
from .grid import Grid
from .library import HierplanError, InputError, version
from .market import Answer, Market
from .meeting import host, join
from .results import Account, Comparison, Margin, Replay, Result, Simulation
from .solving import compare, save, simulate, solve

__version__ = version()
__all__ = [
    "Account",
    "Answer",
    "Comparison",
    "Firm",
    "Grid",
    "HierplanError",
    "InputError",
    "Margin",
    "Market",
    "Replay",
    "Result",
    "Simulation",
    "compare",
    "host",
    "join",
    "rules",
    "save",
    "simulate",
    "solve",
]
