"""Decentralised planning by hierarchical decomposition. docs/python.md is the manual.

A model is a path, a Firm, a PyPSA network or a dictionary of them, or a model of linopy, Pyomo or PuLP.
Keywords are the program's options, with _ for -.
"""

from .firm import Firm
from .grid import Grid
from .library import HierplanError, InputError, version
from .meeting import host, join
from .results import Account, Comparison, Margin, Replay, Result, Simulation
from .solving import compare, save, simulate, solve

__version__ = version()
__all__ = [
    "Account",
    "Comparison",
    "Firm",
    "Grid",
    "HierplanError",
    "InputError",
    "Margin",
    "Replay",
    "Result",
    "Simulation",
    "compare",
    "host",
    "join",
    "save",
    "simulate",
    "solve",
]
