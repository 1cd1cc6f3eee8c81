"""Print pip constraints that hold each of abcx's dependencies at its declared lower bound."""

import re
import sys
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
for requirement in project["dependencies"]:
    bound = re.match(r"([\w.-]+)>=([\w.]+)", requirement)
    if not bound:
        sys.exit(f"pyproject.toml: '{requirement}' needs a lower bound, as in name>=1.0.")
    print(f"{bound[1]}=={bound[2]}")
