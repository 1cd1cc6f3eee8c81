"""The largest config that abcx accepts. Each limit is far above real use: see docs/reference/config.md."""

FILE_BYTES = 1_000_000
NESTING = 20
VALUES = 200_000  # counted with every alias written out
LABEL_LENGTH = 100
PLANNED_RUNS = 2_000_000
BUDGET = 10**12  # also the budget of a run that only its cycles limit
CHECKPOINTS = 1_000
SEED = 2**64 - 1
SWEEP_POINTS = 2_000
JOBS = 4_096
