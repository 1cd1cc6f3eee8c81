"""Stored experiments: a folder with `manifest.json` and `runs.jsonl`. See docs/reference/results-format.md.

Importing this package does not import pandas; reading runs into a table does.
"""

from abcx.store.manifest import holds_experiment, read_manifest
from abcx.store.merge import in_numeric_order
from abcx.store.reader import Experiment, error_of, find_experiments, load, open_experiment
from abcx.store.records import encode_record
from abcx.store.schema import FORMAT_VERSION, IMPORT_VERSION
from abcx.store.writer import Writer, write_experiment

__all__ = [
    "FORMAT_VERSION",
    "IMPORT_VERSION",
    "Experiment",
    "Writer",
    "encode_record",
    "error_of",
    "find_experiments",
    "holds_experiment",
    "in_numeric_order",
    "load",
    "open_experiment",
    "read_manifest",
    "write_experiment",
]
