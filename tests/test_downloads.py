"""First downloads, broken ones, and a hub that does not answer."""

import os
import shutil
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from fa_rotations_priorimax.priors.encoders import hub, model_folders
from fa_rotations_priorimax.priors.encoders.catalogue import find_model

pytestmark = pytest.mark.slow

MAIN = """
import sys
from fa_rotations_priorimax.cli import main
from fa_rotations_priorimax.priors.encoders import hub
hub.PATIENCE_SECONDS = int(sys.argv.pop(1))
sys.exit(main(sys.argv[1:]))"""


@pytest.fixture
def fresh(folder):
    """Run the command on a machine whose only models are those in ``models``."""

    def run(line, patience=60, **environment):
        command = [sys.executable, "-c", MAIN, str(patience), *line.split()]
        scope = os.environ | {"HF_HUB_CACHE": str(folder / "models")} | environment
        return subprocess.run(command, env=scope, capture_output=True, text=True)

    return run


def test_the_first_use_is_announced_and_damage_is_mended(fresh, folder, hub_model):
    command = f"items items.csv --encoder {hub_model('minilm')}"
    first = fresh(command)
    assert first.returncode == 0
    assert f"all-MiniLM-L6-v2 (91 MB) from Hugging Face to {folder / 'models'}" in first.stderr
    again = fresh(command, HF_HUB_OFFLINE="1")
    assert (again.stdout, again.stderr) == (first.stdout, "")

    (weights,) = folder.glob("models/*/snapshots/*/model.safetensors")
    size = find_model("minilm").weights.size
    for damage in (lambda: os.truncate(weights, 1000), lambda: weights.write_bytes(bytes(size))):
        damage()
        assert "damaged" in fresh(command, HF_HUB_OFFLINE="1").stderr
        assert fresh(command).stdout == first.stdout


def test_a_silent_hub_replaces_only_the_default_encoder(fresh):
    with socket.create_server(("127.0.0.1", 0)) as server:
        silent = {"HF_ENDPOINT": f"http://127.0.0.1:{server.getsockname()[1]}", "NO_PROXY": "*"}
        command = "analyse responses.csv --items items.csv --permutations 0"
        default, named = (fresh(command + end, 1, **silent) for end in ("", " --encoder mpnet"))
    assert default.returncode == 0
    assert "'use' was used instead" in default.stderr
    assert "encoder use 0.2.1" in " ".join(default.stdout.split())
    assert (named.returncode, "could not be downloaded" in named.stderr) == (2, True)


@pytest.fixture
def e5(folder, transformers):
    """A copy of a model outside the catalogue, in ``models``."""
    transformers.SentenceTransformer(name := "intfloat/e5-small-v2")
    home = hub.folder_of(name)
    shutil.copytree(home, folder / "models" / home.name, symlinks=True)
    return Path("models", home.name, "snapshots", model_folders.located(name)[1].name)


@pytest.mark.parametrize(
    "lost", ["model.safetensors", "1_Pooling/config.json", "tokenizer.json vocab.txt"]
)
def test_an_unfinished_download_is_seen(lost, e5):
    assert model_folders.is_whole(e5)
    for name in lost.split():
        (e5 / name).unlink(missing_ok=True)
    assert not model_folders.is_whole(e5)


def test_another_models_download_is_finished(fresh, e5):
    os.truncate(e5 / "model.safetensors", 1000)
    (e5 / "1_Pooling/config.json").unlink()
    run = fresh("items items.csv --encoder intfloat/e5-small-v2")
    assert run.returncode == 0, run.stderr
    assert "weights 45bfa6007064" in " ".join(run.stdout.split())
