import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def files():
    return ROOT / "tests" / "files"


@pytest.fixture(scope="session")
def data():
    """Real takes, which may not be passed on and so are not in the repository."""
    folder = Path(os.environ.get("MOTIONLOOM_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("needs real takes: set MOTIONLOOM_DATA to their folder")
    return folder
