import json
import textwrap
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

import clapeyron_check as cc
from clapeyron_check._cli.app import main

collect_ignore = ["sources"]  # programs to scan, and no tests

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def root():
    return Path(__file__).parents[1]


@pytest.fixture
def cases(root):
    return root / "tests" / "cases"


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs the command line in a folder of its own."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Run(stop.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def write(tmp_path):
    def write(content, name="case.toml"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else textwrap.dedent(content).encode())
        return path

    return write


@pytest.fixture
def check(write):
    """The findings on a case given as text, or only those of one check."""

    def check(text, name=None):
        return [finding for finding in cc.check(write(text)).findings if name in (None, finding.check)]

    return check
