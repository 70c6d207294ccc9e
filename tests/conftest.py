import json
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.cli import main

os.environ.setdefault("MPLBACKEND", "Agg")
os.environ["HF_HUB_OFFLINE"] = "1"
settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("seeded")

pytest_plugins = ["pytester"]


@pytest.fixture(scope="session", autouse=True)
def _own_cache(tmp_path_factory):
    """Keep the tests' embeddings out of the user's cache."""
    os.environ["PRIORIMAX_CACHE_DIR"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture
def demo():
    return fp.datasets.load_demo()


@pytest.fixture
def prior(demo):
    """The demo's text prior."""
    return fp.priors.from_texts(demo.items["text"])


@pytest.fixture
def unrotated(demo):
    """The demo's unrotated loadings."""
    return fp.extraction.extract(demo.responses, 3).loadings


@pytest.fixture(scope="session")
def minilm():
    """The folder of all-MiniLM-L6-v2, which .ci/run downloads from Hugging Face."""
    reason = "needs sentence-transformers and all-MiniLM-L6-v2, as .ci/run installs them"
    pytest.importorskip("sentence_transformers", reason=reason)
    from huggingface_hub import try_to_load_from_cache

    weights = try_to_load_from_cache("sentence-transformers/all-MiniLM-L6-v2", "model.safetensors")
    return Path(weights).parent if isinstance(weights, str) else pytest.skip(reason)


@pytest.fixture
def installed():
    fp.install()
    yield
    fp.uninstall()


@pytest.fixture
def folder(tmp_path, monkeypatch, demo):
    """A working folder with the demo's responses.csv and items.csv."""
    demo.responses.to_csv(tmp_path / "responses.csv", index=False)
    demo.items.to_csv(tmp_path / "items.csv")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Run the command, given as one string or as several arguments."""

    def run(*arguments):
        words = arguments[0].split() + [str(argument) for argument in arguments[1:]]
        status = main(words)
        return Run(status, *capsys.readouterr())

    return run


@pytest.fixture
def python(tmp_path):
    """Run code in a new process, and return what it prints."""

    def run(code, **environment):
        process = subprocess.run(
            [sys.executable, "-c", code],
            cwd=tmp_path,
            env={**os.environ, **environment},
            capture_output=True,
            text=True,
        )
        assert process.returncode == 0, process.stderr
        return process.stdout.strip()

    return run
