"""What the files of a sentence-transformers model show, without importing PyTorch."""

from __future__ import annotations

import json
import os
from pathlib import Path

from . import hub
from .catalogue import ORGANISATION

_VOCABULARIES = ("tokenizer.json", "vocab.*", "*.model")


def hub_names(name: str) -> list[str]:
    """Return the repositories that a model's name may stand for.

    sentence-transformers puts its own organisation before most bare names, but not before those
    of the original transformers, such as ``bert-base-uncased``.
    """
    return [name] if "/" in name else [f"{ORGANISATION}/{name}", name]


def is_local(name: str) -> bool:
    """Whether a name is that of a folder."""
    return os.path.isdir(os.path.expanduser(name))


def located(name: str) -> tuple[str, Path] | None:
    """Return a model's full name and its folder, if it is on disk, whole or not."""
    if is_local(name):
        folder = Path(name).expanduser().resolve()
        return folder.name, folder
    for repository in hub_names(name):
        home = hub.folder_of(repository)
        try:
            folder = home / "snapshots" / (home / "refs" / "main").read_text().strip()
            if folder.is_dir():
                return repository, folder
        except OSError:
            continue
    return None


def weights(folder: Path) -> list[Path]:
    """Return the files of weights that a model is loaded from. Safetensors go before the rest."""
    found = []
    for part in [folder, *sorted(path for path in folder.glob("[0-9]*") if path.is_dir())]:
        found += sorted(part.glob("*.safetensors")) or sorted(part.glob("pytorch_model*.bin"))
    return [path for path in found if path.is_file()]


def damaged(folder: Path) -> list[Path]:
    """Return the files that were cut short."""
    from safetensors import SafetensorError, safe_open

    found = []
    for path in filter(Path.is_file, folder.rglob("*")):
        try:
            if path.suffix == ".safetensors":
                safe_open(str(path), "np")
            elif path.suffix == ".json":
                json.loads(path.read_bytes())
        except (SafetensorError, ValueError):
            found.append(path)
    return found


def is_whole(folder: Path) -> bool:
    """Whether a download was finished. A model may load without its vocabulary or its settings."""
    if damaged(folder) or not weights(folder):
        return False
    listing = folder / "modules.json"
    modules = json.loads(listing.read_bytes()) if listing.exists() else []
    parts = [folder / module["path"] for module in modules if "Normalize" not in module["type"]]
    has_vocabulary = any(any(folder.rglob(pattern)) for pattern in _VOCABULARIES)
    return has_vocabulary and all(any(part.glob("*config.json")) for part in parts)
