"""How many cores there are to use."""

import os
from contextlib import suppress

from abcx import scalars
from abcx.errors import InputError

_MOST_WORKERS = 1_024
# The cores given to a job by Slurm (per task, or else per node), PBS, Torque, Grid Engine and LSF.
_ALLOTMENTS = (
    "SLURM_CPUS_PER_TASK",
    "SLURM_CPUS_ON_NODE",
    "NCPUS",
    "PBS_NUM_PPN",
    "NSLOTS",
    "LSB_DJOB_NUMPROC",
)


def usable_cores() -> int:
    """The cores that affinity, a container's quota and a batch system leave to this process."""
    from joblib import cpu_count  # a slow import

    allotted = (int(text) for name in _ALLOTMENTS if (text := os.environ.get(name, "")).isdecimal())
    return min(cpu_count(), next(allotted, 0) or cpu_count())


def read_workers(value: object, key: str) -> int:
    """A number of processes. As in SciPy, -1 stands for one on each core."""
    with suppress(InputError):
        count = scalars.whole(value, key)
        if count == -1:
            return usable_cores()
        if 1 <= count <= _MOST_WORKERS:
            return count
    raise InputError(f"{key} is {value}. Give 1 to {_MOST_WORKERS:,}, or -1 for one on each core.", key)
