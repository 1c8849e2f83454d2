import json
import os
from dataclasses import dataclass

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import settings
from hypothesis.internal.conjecture import providers

settings.register_profile("screenlens", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("screenlens")
# To hunt for new failures: pytest --hypothesis-profile random
settings.register_profile("random", derandomize=False, deadline=None, database=None, max_examples=40)
# Hypothesis also draws on constants in whichever modules are loaded, so the examples would vary between runs.
providers._get_local_constants = lambda: providers._local_constants


@dataclass
class Finished:
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out, parse_constant=lambda word: pytest.fail(f"{word} in the JSON"))


@pytest.fixture
def cli(capsys):
    """Runs `screenlens ARGUMENTS` in this process."""
    from main import main

    def run(*arguments):
        try:
            code = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            code = stop.code
        return Finished(code, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def qapp():
    """The product's own start of Qt, with its style."""
    from gui.shell.application import application

    return application("offscreen")
