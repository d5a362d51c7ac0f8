import pytest
from hypothesis import settings

import motionloom
from motionloom import samples
from motionloom.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def routine():
    return motionloom.read_sample()


@pytest.fixture(scope="session")
def model(routine):
    return motionloom.learn(routine)


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Runs the command line in a scratch folder, and returns its status, output and errors."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        status = main([str(word) for word in words])
        return status, *capsys.readouterr()

    return run


@pytest.fixture(scope="session")
def walk():
    return motionloom.read(samples.ROUTINE.with_name("walk.bvh"))
