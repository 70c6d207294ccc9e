import json
import os
import subprocess
import sys
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.cli import main
from fa_rotations_priorimax.priors.encoders import hub
from fa_rotations_priorimax.priors.encoders.catalogue import find_model

os.environ.setdefault("MPLBACKEND", "Agg")
os.environ.pop("SENTENCE_TRANSFORMERS_HOME", None)
os.environ.pop("GITHUB_ACTIONS", None)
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


@pytest.fixture(scope="session", autouse=True)
def hub_model(_own_cache):
    """Download a model of the catalogue if need be, and return its name, or skip with no hub.

    The default of `analyse` comes first, so that its download is in no test's output.
    """

    def fetch(name):
        try:
            hub.fetched(find_model(name))
        except hub.UnavailableModelError as error:
            pytest.skip(str(error))
        return name

    with suppress(pytest.skip.Exception):
        fetch("mpnet")
    return fetch


@pytest.fixture(scope="session")
def transformers():
    """The real sentence-transformers."""
    return pytest.importorskip("sentence_transformers", reason="needs sentence-transformers")


@pytest.fixture(scope="session")
def minilm(transformers, hub_model):
    """The folder of all-MiniLM-L6-v2, which then goes through sentence-transformers."""
    from huggingface_hub import snapshot_download

    model = find_model(hub_model("minilm"))
    files = ["*.json", "vocab.txt", "model.safetensors"]
    return Path(snapshot_download(model.repository, revision=model.revision, allow_patterns=files))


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
