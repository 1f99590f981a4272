"""One call of the library, from the firm's handle to plain Python values."""

import ctypes
import json
import os
import sys
import threading
import time
from dataclasses import dataclass, field
from typing import Any, Callable, Mapping, Optional, Union

from .library import LISTENER, OWNER_OF, PROGRESS, STATUSES, HierplanError, InputError, call, names
from .market import as_callback

Progress = Union[bool, Callable[[int, float, float], object]]


@dataclass
class Outcome:
    """All that the library gave back."""

    status: str
    message: str
    warnings: list[str]
    data: dict[str, Any]
    plans: dict[str, dict[str, float]]  # of those parties whose margins, which hold them too, are elsewhere
    margins: dict[str, str]
    accounts: dict[str, str]  # that the divisions on this rank keep for themselves
    audit: str
    page: str
    solution: Any = None  # of a model that came as arrays
    names: dict[str, str] = field(default_factory=dict)  # the owners' own, where the library has others


def _read(status: int, result: ctypes.c_void_p) -> Outcome:
    margins = {party: call("margins", result, party) for party in names("party", result)}
    remote = [party for party, text in margins.items() if not text]
    data = json.loads(call("json", result) or "{}")
    return Outcome(
        "near" if status == 0 and call("is_near", result) else STATUSES[status],
        call("message", result),
        [line for line in call("warnings", result).split("\n") if line],
        data,
        {party: {x: call("value", result, party, x) for x in names("variable", result, party)} for party in remote},
        margins,
        {party: call("accounts", result, party) for party in margins},
        call("audit", result),
        call("page", result),
    )


def _plain(value: Any) -> Any:
    """numpy's numbers and arrays, and pandas's Series, as Python's own."""
    return value.tolist() if hasattr(value, "tolist") else value


def _text_of(value: Any) -> Optional[str]:
    if value is True:
        return None
    if isinstance(value, (list, tuple, set)):
        return ",".join(map(str, value))
    return os.fsdecode(value) if isinstance(value, os.PathLike) else str(value)


def _handle_of(comm: Any) -> int:
    from mpi4py import MPI

    vendor = MPI.get_vendor()[0]
    if vendor != "Open MPI":
        raise InputError(
            f"this mpi4py is built on {vendor}, and hierplan on Open MPI. Build mpi4py on the same Open MPI, as "
            "with MPICC=/usr/bin/mpicc.openmpi pip install --force-reinstall --no-binary mpi4py mpi4py"
        )
    handle: int = MPI._handleof(comm)
    return handle


class Task:
    """The library works in a thread of its own, and is stopped at the end of a round."""

    def __init__(self, name: str, build: Callable[[], int], options: Mapping[str, Any], progress: Progress) -> None:
        self.name = name
        self.build = build
        plain = {key: _plain(value) for key, value in options.items()}
        discoveries = plain.get("discovery")
        discoveries = discoveries if isinstance(discoveries, (list, tuple)) else [discoveries]
        self.rules = [rule for rule in discoveries if callable(rule)]
        plain["discovery"] = [name for name in discoveries if name and not callable(name)] or None
        if isinstance(claim := plain.get("claim"), Mapping):
            plain["claim"] = [f"{division}={os.fsdecode(path)}" for division, path in claim.items()]
        self.options = {key: value for key, value in plain.items() if value is not None and value is not False}
        self.progress = self._show if _plain(progress) is True else _plain(progress)
        self.owner_of: Optional[Callable[[str], Optional[str]]] = None
        self.listener: Optional[Callable[[Optional[str], Optional[str]], bool]] = None  # returns whether to go on
        self.read_solution: Optional[Callable[[ctypes.c_void_p, int], Any]] = None
        self.settings: Optional[int] = None
        self.settings_lock = threading.Lock()  # so that they are not freed while they are being stopped
        self.owner = ctypes.create_string_buffer(b"")  # the last answer of _name_owner, which C still reads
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

    def _name_owner(self, _: object, variable: bytes) -> Optional[int]:
        try:
            owner = self.owner_of and not self.interruption and self.owner_of(variable.decode(errors="replace"))
            self.owner = ctypes.create_string_buffer((owner or "").encode())
            return ctypes.addressof(self.owner)
        except BaseException as error:
            self._interrupt(error)
            return None

    def _listen(self, _: object, line: Optional[bytes], code: Optional[bytes]) -> bool:
        try:
            texts = (text.decode(errors="replace") if text else None for text in (line, code))
            return self.listener is not None and not self.listener(*texts)
        except BaseException as error:
            self._interrupt(error)
            return True

    def _interrupt(self, error: BaseException) -> None:
        with self.settings_lock:
            self.interruption = error
            call("stop", self.settings)

    def _perform(self, before: tuple[object, ...], after: tuple[object, ...]) -> None:
        firm, result = None, ctypes.c_void_p()
        self.settings = call("settings_create")
        after_round, name_owner = PROGRESS(self._after_round), OWNER_OF(self._name_owner)
        listen = LISTENER(self._listen)
        rules = [(getattr(rule, "func", rule), as_callback(rule, self._interrupt)) for rule in self.rules]
        try:
            firm = self.build()
            for key, value in self.options.items():
                call("set", self.settings, key.replace("_", "-"), _text_of(value))
            for rule, callback in rules:
                call("add_rule", self.settings, getattr(rule, "__name__", "rule").strip("<>"), callback, None)
            call("set_progress", self.settings, after_round, None)
            call("set_listener", self.settings, listen, None)
            if self.owner_of:
                call("set_owners", self.settings, name_owner, None)
            status = call(self.name, *before, firm, self.settings, *after, ctypes.byref(result))
            self.outcome = _read(status, result)
            self.outcome.solution = self.read_solution and self.read_solution(result, firm)
        except BaseException as error:
            self.interruption = error
        finally:
            call("result_free", result)
            call("firm_free", firm)
            with self.settings_lock:
                call("settings_free", self.settings)
                self.settings = None

    def _perform_aside(self, after: tuple[object, ...]) -> None:
        """Python hears Ctrl-C only in its main thread, so that waits while another works. After Ctrl-C
        the other ends with its round, and calls no Python before that, since Python may have exited."""
        done = threading.Event()

        def work() -> None:
            self._perform((), after)
            done.set()

        threading.Thread(target=work, daemon=True).start()
        try:
            done.wait()
        except KeyboardInterrupt as error:
            self._interrupt(error)
            done.wait(1)

    def run(self, comm: Any = None, *after: object) -> Outcome:
        if comm is None:
            self._perform_aside(after)
        else:
            self.name += "_on"
            self._perform((_handle_of(comm),), after)
        if self.shown_at > 0:
            print(file=sys.stderr)
        if self.interruption is not None:
            raise self.interruption
        assert self.outcome is not None
        if self.outcome.status in ("refused", "failed"):
            raise (InputError if self.outcome.status == "refused" else HierplanError)(self.outcome.message)
        return self.outcome
