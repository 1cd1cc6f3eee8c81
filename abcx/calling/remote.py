"""An objective in another process: its way there, the seeds of its noise, and its errors' way back."""

import hashlib
import pickle
import traceback
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np

from abcx import usercode
from abcx.answer import Answer
from abcx.errors import AbcxError, InputError

Evaluate = Callable[[np.ndarray], float | Answer]
Loaded = tuple[Evaluate, Mapping[str, object]]  # the objective, and the user's objects that it is made of


@dataclass(frozen=True)
class Parcel:
    """All that another process needs. `explain` may replace an error while its traceback is still at hand.

    With a `seed`, the random generators are set anew for each call. Copies of one generator would otherwise
    give every worker the same noise.
    """

    load: Callable[[], Loaded]
    seed: np.random.SeedSequence | None
    explain: Callable[[BaseException], BaseException] | None = None


def parcel_of(loaded: Loaded, seed: np.random.SeedSequence) -> Parcel:
    """For objects that live in this process, lambdas and a notebook's functions included."""
    try:
        return Parcel(partial(_unpickled, usercode.pickle_by_value(loaded)), seed)
    except Exception as error:
        raise _unsendable(error) from None


def _unpickled(pickled: bytes) -> Loaded:
    try:
        return pickle.loads(pickled)
    except Exception as error:
        raise _unsendable(error) from None


def _unsendable(error: Exception) -> InputError:
    return InputError(
        f"the objective cannot be sent to other processes ({usercode.describe_fault(error)}). "
        "Make that inside the function, or use threads: workers=ThreadPoolExecutor(8).",
        "workers",
    )


class RemoteObjective:
    def __init__(self, parcel: Parcel) -> None:
        self._parcel = parcel
        self._evaluate, code = parcel.load()
        self.generators = usercode.Generators(code)

    def answer(self, x: np.ndarray, occurrence: int) -> Answer | bytes:
        """Bytes are a pickled error."""
        if run := self._parcel.seed:
            point = np.frombuffer(hashlib.blake2b(x.tobytes(), digest_size=16).digest(), "<u4").tolist()
            key = (*run.spawn_key, *point, occurrence)
            self.generators.seed(np.random.SeedSequence(run.entropy, spawn_key=key))
        try:
            return as_answer(self._evaluate(x.copy()))
        except BaseException as error:
            return pickled_error(self._parcel.explain(error) if self._parcel.explain else error)


def as_answer(returned: float | Answer) -> Answer:
    return returned if isinstance(returned, Answer) else Answer(float(returned))


def pickled_error(error: BaseException) -> bytes:
    """It keeps its type where it can, and carries its traceback as a note."""
    import cloudpickle  # a slow import

    if not isinstance(error, AbcxError):
        error.add_note("In a worker process:\n" + "".join(traceback.format_tb(error.__traceback__)).rstrip())
    for form in (error, _Unconstructed(error)):
        with suppress(Exception):
            pickled = cloudpickle.dumps(form)
            if str(pickle.loads(pickled)) == str(error):
                return pickled
    return pickle.dumps(AbcxError(usercode.describe_fault(error)))


class _Unconstructed:
    """Loads as the error without calling its __init__, whose arguments are often not its `args`."""

    def __init__(self, error: BaseException) -> None:
        self._error = error

    def __reduce__(self) -> tuple[object, ...]:
        return _new_error, (type(self._error), self._error.args), vars(self._error)


def _new_error(kind: type[BaseException], args: tuple[object, ...]) -> BaseException:
    return kind.__new__(kind, *args)
