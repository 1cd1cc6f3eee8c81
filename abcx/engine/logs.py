"""Numbers that parts note during a run, thinned as the trace is."""

from typing import Any

import numpy as np

from abcx.engine.evaluator import TRACE_LENGTH, span_end
from abcx.engine.native.compiler import compiled
from abcx.engine.native.struct import Indices, Matrix, Struct, Table, Vector

MOST_LOGS, LONGEST_NAME = 16, 40
_BAD_NAME = f"a log's name has 1 to {LONGEST_NAME} characters"
_TOO_MANY = f"a run has at most {MOST_LOGS} logs. Use fewer names"


class Logs(Struct):
    count: int
    names: Table  # code points, closed by a zero
    lengths: Indices
    span_ends: Vector
    rows: Matrix  # evaluations, cycle, value: TRACE_LENGTH rows for each log

    def __init__(self) -> None:
        super().__init__(
            names=np.zeros((MOST_LOGS, LONGEST_NAME + 1), np.int64),
            lengths=np.zeros(MOST_LOGS, np.int64),
            span_ends=np.full(MOST_LOGS, -1.0),
            rows=np.empty((MOST_LOGS * TRACE_LENGTH, 3)),
        )

    @compiled
    def find(self, name: str) -> int:
        """The number of the log of that name, which is begun if it is new."""
        length = len(name)
        if not 0 < length <= LONGEST_NAME:
            raise ValueError(_BAD_NAME)
        for log in range(self.count):
            same = 0
            while same < length and self.names[log, same] == ord(name[same]):
                same += 1
            if same == length and self.names[log, length] == 0:
                return log
        if self.count == MOST_LOGS:
            raise ValueError(_TOO_MANY)
        for n in range(length):
            self.names[self.count, n] = ord(name[n])
        self.count += 1
        return self.count - 1

    @compiled
    def note(self, log: int, evals: int, budget: int, cycle: int, value: float) -> None:
        if evals > self.span_ends[log] and self.lengths[log] < TRACE_LENGTH:
            self.lengths[log] += 1
            self.span_ends[log] = span_end(evals, budget)
        row = self.rows[log * TRACE_LENGTH + self.lengths[log] - 1]
        row[0], row[1], row[2] = evals, cycle, value

    def as_stored(self) -> dict[str, dict[str, Any]]:
        stored = {}
        for log in range(self.count):
            name = "".join(chr(code) for code in self.names[log].tolist() if code)
            evals, cycle, value = self.rows[log * TRACE_LENGTH :][: self.lengths[log]].T
            columns = {"evals": evals.astype(np.int64), "cycle": cycle.astype(np.int64), "value": value}
            stored[name] = {key: column.tolist() for key, column in columns.items()}
        return stored
