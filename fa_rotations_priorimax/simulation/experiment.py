"""Running a design in parts that are saved as they finish, and summarising the results."""

from __future__ import annotations

import json
from contextlib import suppress
from dataclasses import asdict
from functools import partial
from itertools import product
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from .. import __version__
from ..core.errors import ExistingFileError, InputError
from ..core.keywords import with_flag_names
from ..core.parallel import run_tasks
from ..tables.locking import LOCK_FILE
from ..tables.text import PathLike
from ..tables.writing import check_folder, check_free, write_files
from .design import Design, replicate

FORMAT_VERSION = 1
CONDITIONS = ["loadings", "variance", "perturbation", "method"]

_REPLICATES_IN_A_PART = 10


class _Part(NamedTuple):
    kind: str
    variance: str
    start: int
    stop: int

    def path(self, folder: Path) -> Path:
        return folder / "parts" / f"{self.kind}-{self.variance}-{self.start}-{self.stop}.csv"


@with_flag_names()
def simulate(
    design: Design | None = None,
    *,
    folder: PathLike | None = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Run an experiment, and return a row for each replicate, perturbation and method.

    For several machines, call it inside ``joblib.parallel_config(backend="dask")``. The numbers
    are the same for any workers.

    Parameters
    ----------
    design : Design, optional
        The default is the paper's whole design.
    folder : path, optional
        Where finished parts are kept. A later call with the same design, or with more replicates,
        goes on from them. Only this process writes there.
    n_jobs, progress
        As for `permutation_test`.

    See Also
    --------
    summarise : The means of its results.

    Examples
    --------
    >>> design = Design(n_replicates=2, kinds=("generic",), variances=("small",))
    >>> errors = simulate(design).query("perturbation == 0").groupby("method")["rmse"].mean()
    >>> bool(errors["priorimax"] < errors["varimax"])
    True
    """
    design = design or Design()
    starts = range(0, design.n_replicates, _REPLICATES_IN_A_PART)
    parts = [
        _Part(kind, variance, start, min(start + _REPLICATES_IN_A_PART, design.n_replicates))
        for kind, variance, start in product(design.kinds, design.variances, starts)
    ]
    tables: dict[_Part, pd.DataFrame] = {}
    home = None if folder is None else Path(folder).expanduser()
    if home:
        _claim(home, design)
        tables = {part: _load(part, home, design) for part in parts if part.path(home).exists()}
    waiting = [part for part in parts if part not in tables]
    results = run_tasks(
        partial(_run, design), waiting, "simulation", n_jobs, progress, batch_size=1
    )
    for table, part in zip(results, waiting, strict=True):
        tables[part] = table
        if home:
            write_files({part.path(home): table.to_csv(index=False)})
    return pd.concat([tables[part] for part in parts], ignore_index=True)


def summarise(results: pd.DataFrame) -> pd.DataFrame:
    """Return, by condition, the mean and quartiles of ω and RMSE, and the number of failed fits.

    See Also
    --------
    simulate : What this sums up.
    """
    groups = results.groupby(CONDITIONS, sort=False)
    columns = {}
    for measure in ("omega", "rmse"):
        columns[measure] = groups[measure].mean()
        columns[f"{measure}_q1"] = groups[measure].quantile(0.25)
        columns[f"{measure}_q3"] = groups[measure].quantile(0.75)
    columns["phi_error"] = groups["phi_error"].mean()
    columns["n_failed"] = groups.size() - groups["rmse"].count()
    return pd.DataFrame(columns).reset_index()


def _run(design: Design, part: _Part) -> pd.DataFrame:
    numbers = range(part.start, part.stop)
    return pd.DataFrame(
        [row for number in numbers for row in replicate(design, part.kind, part.variance, number)]
    )


def _claim(folder: Path, design: Design) -> None:
    """Record the design in a new folder, or make sure that an old one holds the same design."""
    check_folder(folder)
    settings = {name: value for name, value in asdict(design).items() if name != "n_replicates"}
    record = {"format_version": FORMAT_VERSION, "package_version": __version__, **settings}
    record = json.loads(json.dumps(record, default=lambda value: value.tolist()))
    path = folder / "design.json"

    def check_empty() -> None:
        check_free([path], "Another run has claimed the folder.")
        if any(other.name != LOCK_FILE for other in folder.iterdir()):
            raise InputError(f"{folder} holds other files. Give an empty or a new folder.")

    with suppress(ExistingFileError):
        write_files({path: json.dumps(record, indent=2) + "\n"}, check_empty)
    try:
        stored = dict(json.loads(path.read_text("utf-8")))
    except (ValueError, TypeError) as error:
        raise InputError(f"{path} is damaged ({error}). Give a new folder.") from error
    differing = [name for name in (*settings, "format_version") if stored.get(name) != record[name]]
    if differing:
        raise InputError(
            f"{folder} holds an experiment with other settings: "
            + ", ".join(f"{name} = {stored.get(name)}" for name in differing)
            + ". Repeat those to resume it, or give a new folder."
        )


def _load(part: _Part, folder: Path, design: Design) -> pd.DataFrame:
    path = part.path(folder)
    table = pd.read_csv(path, dtype=str) if path.stat().st_size else None
    expected = (part.stop - part.start) * len(design.perturbations) * len(design.methods)
    if table is None or len(table) != expected:
        raise InputError(f"{path} is damaged. Delete it, and it will be computed again.")
    # Numbers are converted by Python, as pandas 2 does not read the last digit back exactly.
    numbers = dict.fromkeys(("perturbation", "omega", "rmse", "phi_error"), float)
    return table.astype({**numbers, "replicate": "int64"})
