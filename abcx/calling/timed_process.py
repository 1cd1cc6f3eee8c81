"""A process that evaluates one point at a time. A timeout is enforced here: only a kill ends every hang."""

import io
import math
import os
import pickle
import sys
import time
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from abcx.answer import Answer
from abcx.calling import used_files
from abcx.calling.call import Call
from abcx.calling.ctrl_c import CtrlC
from abcx.calling.remote import Parcel, RemoteObjective
from abcx.errors import AbcxError, InputError
from abcx.processes import child
from abcx.processes.parent import Crash, Process, thread_limits
from abcx.usercode import Generators, data_files, describe_fault


class TimedProcess:
    """It starts with its first call, and again after a timeout or a crash. Loading is not timed.

    The objective is called in `folder`. The state of any `generators` goes with each call, and comes back.
    """

    def __init__(
        self,
        parcel: Parcel,
        preload: list[str],
        timeout: float | None,
        folder: Path,
        generators: Generators | None,
    ) -> None:
        self._parcel, self._preload, self._timeout = parcel, preload, timeout
        self._folder, self._generators = folder, generators
        self._process: Process | None = None
        self._loaded = False
        self.call: Call | None = None
        self.deadline = math.inf
        self.files: set[str] = set()  # that the objective has worked through

    @property
    def pipe(self) -> Any:
        assert self._process
        return self._process.pipe

    def start(self, call: Call) -> None:
        self.call = call
        if self._process and self._process.alive:
            self._send_point(call)
            return
        if self._process:  # it has died while idle, and may have left programs
            self._process.kill()
            self._process = None
        self._process, self._loaded = Process(_serve, [__name__, *self._preload]), False
        with suppress(OSError):  # `finished` meets the fault again
            self.pipe.send((self._parcel, {**os.environ, **thread_limits()}, self._folder))

    def finished(self) -> Call | None:
        """The call, once it has an answer or an error. This does not wait."""
        call, process = self.call, self._process
        assert call and process
        try:
            if not self.pipe.poll():
                if time.monotonic() < self.deadline:
                    return None
                call.answer, call.timeout = Answer(math.nan), self._timeout
                self.close()
                return call
            reply = self.pipe.recv()
        except (EOFError, OSError):
            call.error = AbcxError(Crash.of(process.exit_code()).cause)
            call.error.add_note(f"It was evaluating x = {call.x.tolist()}.")
            self._process = self.call = None
            return call
        if not self._loaded:
            if reply:  # the fault in loading
                raise reply
            self._loaded = True
            self._send_point(call)
            return None
        answer, state, self.files, accesses = reply
        data_files.add_accesses(accesses)
        if self._generators:
            self._generators.state = state
        if isinstance(answer, Answer):
            call.answer = answer
        else:
            call.error = pickle.loads(answer)
        self.call, self.deadline = None, math.inf
        return call

    def release(self) -> None:
        """Let an idle process begin to end, so that several can do so together. `close` comes next."""
        if self._process and not self.call:
            self._process.release()

    def close(self) -> None:
        if self._process and self.call:
            self._process.kill()
        elif self._process:
            self._process.release()
            self._process.join()
        self._process, self.call, self.deadline = None, None, math.inf

    def _send_point(self, call: Call) -> None:
        with suppress(OSError):
            self.pipe.send((call.x, call.occurrence, self._generators.state if self._generators else None))
        self.deadline = time.monotonic() + self._timeout if self._timeout else math.inf


def _serve(pipe: Connection, lifeline: Connection) -> None:
    child.settle_in(pipe, lifeline)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(line_buffering=True)  # or a kill would lose what the objective has printed
    with pipe, suppress(EOFError, ConnectionError), CtrlC() as ctrl_c:
        parcel, environment, folder = pipe.recv()
        os.environ.clear()  # a fork server has the environment of its first use
        os.environ.update(environment)
        data_files.listen()
        try:
            objective = RemoteObjective(parcel)
            os.chdir(folder)
        except InputError as error:
            return pipe.send(error)
        except Exception as error:
            return pipe.send(AbcxError(f"a worker could not load the objective: {describe_fault(error)}"))
        files = used_files.watch("")
        pipe.send(None)
        while True:
            x, occurrence, state = pipe.recv()
            if state:
                objective.generators.state = state
            answer = ctrl_c.uninterrupted(objective.answer, x, occurrence)
            state = objective.generators.state if state else None
            pipe.send((answer, state, files, data_files.take_accesses()))
