"""The declared dependencies. `.ci/try-wheel --lowest` tries their lower bounds."""

import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

PROJECT = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))["project"]


@pytest.mark.parametrize(("machine", "newest"), [("x86_64", "0.62.1"), ("arm64", "0.63.0")])
def test_a_mac_gets_a_numba_that_has_wheels_for_it(machine, newest):
    mac = {"sys_platform": "darwin", "platform_machine": machine}
    allowed = ["0.62.1", "0.63.0", "1.0"]
    for wanted in map(Requirement, PROJECT["dependencies"]):
        if wanted.name == "numba" and (not wanted.marker or wanted.marker.evaluate(mac)):
            allowed = list(wanted.specifier.filter(allowed))
    assert allowed[-1] == newest
