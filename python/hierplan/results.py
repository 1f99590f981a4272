"""Results as plain objects. Their frames need pandas, and their plots matplotlib."""

import csv
import html
import io
import json
import os
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Optional, Union

from . import plots
from .library import HierplanError
from .task import Outcome

Record = dict[str, Any]
MOST_SHOWN = 30


@dataclass(frozen=True)
class Account:
    """A party's own objective, what it pays and earns at the charges, and what is then left."""

    result: float
    pays: float
    earns: float
    net: float  # in the model's sense, so that all parties' add up to the objective
    profit: float  # a gain is positive
    gain: Optional[float] = None  # of an owner with its own network: what it saves against going alone
    # With claim=, by the true model:
    true_result: Optional[float] = None
    true_profit: Optional[float] = None
    breaks_true_row: Optional[bool] = None


@dataclass(frozen=True)
class Margin:
    """Of a private row, with its shadow price; or of a variable, with its reduced cost."""

    value: float
    slack: Optional[float]  # to the nearer limit
    marginal: Optional[float]


@dataclass(frozen=True, repr=False)
class Replay:
    """The page of `hierplan report`. A notebook shows it."""

    page: str

    def save(self, path: Union[str, "os.PathLike[str]"]) -> None:
        Path(path).write_text(self.page, encoding="utf-8")

    def _repr_html_(self) -> str:
        return f'<iframe srcdoc="{html.escape(self.page)}" style="width: 100%; height: 800px; border: 0"></iframe>'


def _frame(records: list[Record], *index: str) -> Any:
    import pandas

    frame = pandas.DataFrame(records)
    return frame.set_index(list(index)) if records else frame


def _without_empty_columns(records: list[Record]) -> list[Record]:
    filled = {key for record in records for key, value in record.items() if value is not None}
    return [{key: value for key, value in record.items() if key in filled} for record in records]


def _table(records: list[Record]) -> str:
    def line(tag: str, cells: Any) -> str:
        texts = (f"{cell:.7g}" if isinstance(cell, float) else "" if cell is None else str(cell) for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in texts) + "</tr>"

    if not records:
        return ""
    body = "".join(line("td", record.values()) for record in records[:MOST_SHOWN])
    rest = f"<p>and {len(records) - MOST_SHOWN} more</p>" if len(records) > MOST_SHOWN else ""
    return f"<table>{line('th', records[0])}{body}</table>{rest}"


def _margins(text: str, kind: str) -> dict[str, Margin]:
    """In the library's CSV an apostrophe guards a name that a spreadsheet would run."""
    return {
        line["name"].removeprefix("'"): Margin(
            float(line["value"]), *(float(line[key]) if line[key] else None for key in ("slack", "marginal"))
        )
        for line in csv.DictReader(io.StringIO(text, newline=""))
        if line["kind"] == kind
    }


class _Traced:
    """What a result has only with trace=True."""

    _outcome: Optional[Outcome] = None

    def _traced(self) -> Outcome:
        if self._outcome is None or not self._outcome.page:
            raise HierplanError("this needs the transcripts, on rank 0: solve again with trace=True")
        return self._outcome

    def replay(self) -> Replay:
        return Replay(self._traced().page)

    def audit(self) -> Record:
        """Who learned what in the first run, as `hierplan audit --json` gives it."""
        audit: Record = json.loads(self._traced().audit)
        return audit


class Result(_Traced):
    """One run. `data` holds all that `hierplan run --json` prints. Under MPI only rank 0 has that."""

    def __init__(self, data: Record) -> None:
        self.data = data
        self.names: dict[str, str] = {}
        self.gap: Optional[float] = data.get("gap")
        self.status: str = data.get("status", "")
        self.message: str = data.get("message", "")
        self.label: str = data.get("label", "")
        self.objective: Optional[float] = data.get("objective")
        self.prices: dict[str, float] = data.get("prices", {})
        self.charges: dict[str, float] = data.get("charges", {})
        self.order: list[str] = data.get("order", [])
        self.accounts = {
            line["party"]: Account(**{key: value for key, value in line.items() if key != "party"})
            for line in data.get("accounts", [])
        }

    @classmethod
    def of(cls, outcome: Outcome) -> "Result":
        result = cls(outcome.data)
        result._outcome = outcome
        result.status = outcome.status
        result.message = result.message or outcome.message
        result.names = outcome.names
        if "account" in outcome.data:  # one who has joined knows only its own objective
            result.objective = outcome.data["account"]["result"]
        for party, text in outcome.accounts.items():
            for line in csv.DictReader(io.StringIO(text, newline="")):
                own: Record = {key: float(line[key]) for key in line if key != "party"}
                truth = outcome.data.get("account", {})
                result.accounts[party] = Account(**own, **{key: truth[key] for key in truth if "true" in key})
        result._restore_names()
        return result

    @property
    def is_solved(self) -> bool:
        return self.status in ("optimal", "near")

    def _restore_names(self) -> None:
        """An owner such as DE/LU has another name in the library, where it names a folder."""
        self.order = self.data["order"] = [self.names.get(party, party) for party in self.order]
        self.accounts = {self.names.get(party, party): account for party, account in self.accounts.items()}
        for key, field in (("accounts", "party"), ("divisions", "name")):
            for line in self.data.get(key, []):
                line[field] = self.names.get(line[field], line[field])

    def transfer(self, giver: str, taker: str, cost: float, payment: float) -> None:
        """Moves an own cost, and a payment, from one account of a firm that minimises to another."""
        if giver == taker or giver not in self.accounts or taker not in self.accounts:
            return
        for party, sign in ((giver, -1), (taker, 1)):
            old = self.accounts[party]
            pays, earns = old.pays + sign * max(payment, 0), old.earns + sign * max(-payment, 0)
            excess = min(pays, earns, 0)  # neither is ever negative
            net = old.net + sign * (cost + payment)
            new = replace(old, result=old.result + sign * cost, net=net, profit=-net)
            new = replace(new, pays=pays - excess, earns=earns - excess)
            self.accounts[party] = new
        for line in self.data.get("accounts", []):
            line.update({key: getattr(self.accounts[line["party"]], key) for key in line if key != "party"})

    def _margins(self, kind: str) -> dict[str, dict[str, Margin]]:
        texts = self._outcome.margins if self._outcome else {}
        return {self.names.get(party, party): _margins(text, kind) for party, text in texts.items()}

    # These three are by party and name, for the parties on this rank. A large model seldom needs them.
    @cached_property
    def rows(self) -> dict[str, dict[str, Margin]]:
        return self._margins("row")

    @cached_property
    def variables(self) -> dict[str, dict[str, Margin]]:
        return self._margins("variable")

    @cached_property
    def plans(self) -> dict[str, dict[str, float]]:
        plans = {party: {name: margin.value for name, margin in own.items()} for party, own in self.variables.items()}
        remote = self._outcome.plans if self._outcome else {}
        return plans | {self.names.get(party, party): plan for party, plan in remote.items()}

    def figures(self) -> Record:
        """The main figures, as a line of a comparison."""
        keys: tuple[str, ...] = ("label", "method", "discovery", "status", "objective")
        keys += ("rounds", "dictated", "fallbacks")
        keys += ("rule_rounds", "rounds_to_1e-2", "rounds_to_1e-4", "bytes_to_1e-2", "bytes_to_1e-4")
        traffic = self.data.get("traffic", {})
        return {
            **{key: self.data.get(key) for key in keys},
            **{key: traffic.get(key) for key in ("messages", "bytes", "longest_chain")},
        }

    def _price_records(self) -> list[Record]:
        return [{"resource": name, "charge": self.charges[name], "price": v} for name, v in self.prices.items()]

    def _account_records(self) -> list[Record]:
        return _without_empty_columns([{"party": party, **asdict(account)} for party, account in self.accounts.items()])

    def to_frame(self) -> Any:
        """The plans: each variable's value and reduced cost."""
        return self._margin_frame(self.variables, "variable", "reduced_cost")

    def rows_frame(self) -> Any:
        return self._margin_frame(self.rows, "row", "shadow_price")

    def prices_frame(self) -> Any:
        return _frame(self._price_records(), "resource")

    def accounts_frame(self) -> Any:
        return _frame(self._account_records(), "party")

    @staticmethod
    def _margin_frame(margins: dict[str, dict[str, Margin]], kind: str, marginal: str) -> Any:
        records = [
            {"party": party, kind: name, "value": margin.value, "slack": margin.slack, marginal: margin.marginal}
            for party, own in margins.items()
            for name, margin in own.items()
        ]
        return _frame(records, "party", kind)

    def convergence_frame(self, latency: float = 50e-6, bandwidth: float = 125e6) -> Any:
        """A line for each round with a plan: its `distance` from the optimum and the `miss` of its worst row. The
        `seconds` are the network's, at this latency and so many bytes a second."""
        return _frame(plots.path_of(self.data, latency, bandwidth), "label", "rounds")

    def plot_convergence(self, against: str = "rounds", ax: Any = None, **network: float) -> Any:
        """The larger of those two, against "rounds", "bytes" or "seconds". Returns the axes."""
        return plots.accuracy([self.data], against, ax, **network)

    def plot(self, ax: Any = None) -> Any:
        """The bounds on the optimum, round by round. Returns the axes."""
        return plots.convergence(self.data, ax)

    def __repr__(self) -> str:
        return f"Result(status={self.status!r}, objective={self.objective!r})"

    def _repr_html_(self) -> str:
        tables = ([self.figures()], self._price_records(), self._account_records())
        return f"<p>{html.escape(self.message)}</p>" + "".join(map(_table, tables))


class _Runs(_Traced):
    """Several runs, by number or by label."""

    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome
        self.status = outcome.status
        self.data = outcome.data
        self.runs = [Result(run) for run in outcome.data.get("runs", [])]
        for run in self.runs:
            run.names = outcome.names
            run._restore_names()

    def __len__(self) -> int:
        return len(self.runs)

    def __getitem__(self, key: Union[int, str]) -> Result:
        return self.runs[key] if isinstance(key, int) else {run.label: run for run in self.runs}[key]

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(run.label for run in self.runs)})"


class Comparison(_Runs):
    def to_frame(self) -> Any:
        """A line for each run."""
        return _frame([run.figures() for run in self.runs], "label")

    def convergence_frame(self, latency: float = 50e-6, bandwidth: float = 125e6) -> Any:
        """As a Result's, for all runs."""
        paths = (plots.path_of(run.data, latency, bandwidth) for run in self.runs)
        return _frame([point for path in paths for point in path], "label", "rounds")

    def plot_convergence(self, against: str = "rounds", ax: Any = None, **network: float) -> Any:
        """As a Result's, with a line for each run."""
        return plots.accuracy([run.data for run in self.runs], against, ax, **network)

    def plot(self, figure: str = "bytes", ax: Any = None) -> Any:
        """A bar for each run, of any column of the frame. Returns the axes."""
        return plots.comparison([run.figures() for run in self.runs], figure, ax)

    def _repr_html_(self) -> str:
        return _table([run.figures() for run in self.runs])


class Simulation(_Runs):
    def _summaries(self) -> list[Record]:
        return [{"label": run.label, **run.data["summary"]} for run in self.runs]

    def to_frame(self) -> Any:
        """A line for each run and period."""
        records = [{"label": run.label, **period} for run in self.runs for period in run.data["periods"]]
        return _frame(records, "label", "period")

    def summary_frame(self) -> Any:
        return _frame(self._summaries(), "label")

    def plot(self, figure: str = "loss", ax: Any = None) -> Any:
        """A line for each run, of any column of the frame. Returns the axes."""
        return plots.simulation([run.data for run in self.runs], figure, ax)

    def _repr_html_(self) -> str:
        return _table(self._summaries())
