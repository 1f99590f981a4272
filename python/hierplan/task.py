"""One call of the library, from the firm's handle to plain Python values."""

import ctypes
import json
import os
import sys
import threading
import time
from dataclasses import dataclass
from typing import Any, Callable, Mapping, Optional, Union

from .library import PROGRESS, STATUSES, HierplanError, InputError, call, names

Progress = Union[bool, Callable[[int, float, float], object]]


@dataclass
class Outcome:
    """All that the library gave back."""

    status: str
    message: str
    warnings: list[str]
    data: dict[str, Any]
    plans: dict[str, dict[str, float]]
    margins: dict[str, str]
    audit: str
    page: str


def _read(status: int, result: ctypes.c_void_p) -> Outcome:
    parties = names("party", result)
    return Outcome(
        STATUSES[status],
        call("message", result),
        call("warnings", result).splitlines(),
        json.loads(call("json", result) or "{}"),
        {party: {x: call("value", result, party, x) for x in names("variable", result, party)} for party in parties},
        {party: call("margins", result, party) for party in parties},
        call("audit", result),
        call("page", result),
    )


def _text_of(value: Any) -> Optional[str]:
    if value is True:
        return None
    if isinstance(value, (list, tuple, set)):
        return ",".join(map(str, value))
    return os.fsdecode(value) if isinstance(value, os.PathLike) else str(value)


class Task:
    """The library is stopped through its callback, which it calls after each round."""

    def __init__(self, name: str, build: Callable[[], int], options: Mapping[str, Any], progress: Progress) -> None:
        self.name = name
        self.build = build
        self.options = {key: value for key, value in options.items() if value is not None and value is not False}
        self.progress = self._show if progress is True else progress
        self.shown_at = 0.0
        self.interruption: Optional[BaseException] = None
        self.outcome: Optional[Outcome] = None

    def _show(self, rounds: int, lower: float, upper: float) -> None:
        if time.monotonic() - self.shown_at > 0.2:
            self.shown_at = time.monotonic()
            print(f"\rround {rounds}: from {lower:.8g} to {upper:.8g}".ljust(60), end="", file=sys.stderr, flush=True)

    def _after_round(self, _: object, rounds: int, lower: float, upper: float) -> bool:
        try:
            return self.interruption is not None or bool(self.progress and self.progress(rounds, lower, upper))
        except BaseException as error:  # it cannot pass through C, so it is raised afterwards
            self.interruption = error
            return True

    def _perform(self, before: tuple[object, ...], after: tuple[object, ...]) -> None:
        firm, settings, result = None, call("settings_create"), ctypes.c_void_p()
        try:
            firm = self.build()
            for key, value in self.options.items():
                call("set", settings, key.replace("_", "-"), _text_of(value))
            callback = PROGRESS(self._after_round)
            call("set_progress", settings, callback, None)
            status = call(self.name, *before, firm, settings, *after, ctypes.byref(result))
            self.outcome = _read(status, result)
        except BaseException as error:
            self.interruption = error
        finally:
            call("result_free", result)
            call("settings_free", settings)
            call("firm_free", firm)

    def _perform_aside(self, after: tuple[object, ...]) -> None:
        """Python hears Ctrl-C only in its main thread, so that waits while another works. After Ctrl-C
        the other ends with its round."""
        done = threading.Event()

        def work() -> None:
            self._perform((), after)
            done.set()

        threading.Thread(target=work, daemon=True).start()
        try:
            done.wait()
        except KeyboardInterrupt as error:
            self.interruption = error
            done.wait(1)

    def run(self, comm: Any = None, *after: object) -> Outcome:
        if comm is None:
            self._perform_aside(after)
        else:
            from mpi4py import MPI

            self.name += "_on"
            self._perform((MPI._handleof(comm),), after)
        if self.shown_at > 0:
            print(file=sys.stderr)
        if self.interruption is not None:
            raise self.interruption
        assert self.outcome is not None
        if self.outcome.status in ("refused", "failed"):
            raise (InputError if self.outcome.status == "refused" else HierplanError)(self.outcome.message)
        return self.outcome
