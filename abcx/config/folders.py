"""Where an experiment's results go when no folder is given."""

import re
import sys
from pathlib import Path

_FORBIDDEN = re.compile(r'[<>:"/\\|?*\x00-\x1f]+')
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)
_MOST_BYTES = 200  # file systems allow 255, and --fresh adds a suffix


def default_folder(name: str) -> Path:
    """`results/<name>`, with the name made into one folder name that every system accepts."""
    encoding = sys.getfilesystemencoding()
    spelled = name.encode(encoding, "backslashreplace")[:_MOST_BYTES].decode(encoding, "ignore")
    safe = _FORBIDDEN.sub("-", spelled).strip(" .-")
    return Path("results", f"_{safe}" if _WINDOWS_DEVICE.fullmatch(safe) else safe or "experiment")
