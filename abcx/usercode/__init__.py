"""A user's own code, named as `model.py:cost` or `package.module:cost`."""

from abcx.usercode.adoption import Adoption, unrecorded_by_release
from abcx.usercode.contents import Contents
from abcx.usercode.generators import Generators
from abcx.usercode.importer import describe_fault, load
from abcx.usercode.pickling import pickle_by_value
from abcx.usercode.snapshot import Snapshot, fingerprint, fingerprinted, is_adopted, is_reference, pinned

__all__ = [
    "Adoption",
    "Contents",
    "Generators",
    "Snapshot",
    "describe_fault",
    "fingerprint",
    "fingerprinted",
    "is_adopted",
    "is_reference",
    "load",
    "pickle_by_value",
    "pinned",
    "unrecorded_by_release",
]
