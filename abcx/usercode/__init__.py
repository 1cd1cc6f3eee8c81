"""A user's own code, named as `model.py:cost` or `package.module:cost`."""

from abcx.usercode.adoption import Adoption
from abcx.usercode.contents import Contents
from abcx.usercode.importer import describe_fault, load
from abcx.usercode.snapshot import Snapshot, fingerprint, fingerprinted, is_adopted, is_reference, pinned

__all__ = [
    "Adoption",
    "Contents",
    "Snapshot",
    "describe_fault",
    "fingerprint",
    "fingerprinted",
    "is_adopted",
    "is_reference",
    "load",
    "pinned",
]
