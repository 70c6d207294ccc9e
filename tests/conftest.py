import os

import pytest
from hypothesis import settings

import fa_rotations_priorimax as fp

os.environ.setdefault("MPLBACKEND", "Agg")
settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture
def demo():
    return fp.datasets.load_demo()


@pytest.fixture
def installed():
    fp.install()
    yield
    fp.uninstall()
