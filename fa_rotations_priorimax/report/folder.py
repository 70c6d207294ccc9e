"""The folder of files that holds an analysis."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from ..analysis.confirmation import Confirmation
from ..analysis.respondents import scores_by_row
from ..analysis.result import Analysis
from ..files.stored import statistics
from ..files.stored.halves_file import halves_csv
from ..files.stored.loadings_file import loadings_csv
from ..files.stored.ranking_file import ranking_csv
from ..files.surveys.doubts import doubts_message
from ..priors.stored import prior_csv
from ..tables.replacing import explaining, holding
from ..tables.text import PathLike
from ..tables.writing import check_folder, check_free, csv_text, write_files
from . import apa, lavaan_files, word
from .page import confirmation_page, page

PAGE = "report.html"
_WORD = "report.docx"
_FOR_R = (lavaan_files.SCRIPT, lavaan_files.MODEL)
# The files that ``overwrite`` has always replaced, whatever they held.
_ALWAYS_OURS = (
    "loadings.csv",
    "loadings_phi.csv",
    "prior.csv",
    "ranking.csv",
    "items_used.csv",
    PAGE,
)
# The files of the first rivals of a rotation that is not settled.
_RIVALS = [(f"rival{place}.csv", f"rival{place}_phi.csv") for place in (1, 2, 3)]
NAMES = (
    *_ALWAYS_OURS,
    "scores.csv",
    "scale_scores.csv",
    "halves.csv",
    "item_statistics.csv",
    "reliability.csv",
    "intervals.csv",
    "intervals_phi.csv",
    "loadings_unassisted.csv",
    "loadings_unassisted_phi.csv",
    *(name for pair in _RIVALS for name in pair),
    _WORD,
    *_FOR_R,
    lavaan_files.DATA,
    lavaan_files.NAMES,
)


def save(
    analysis: Analysis | Confirmation,
    folder: PathLike,
    overwrite: bool = False,
    *,
    command: str = "",
    warnings: Sequence[str] | None = None,
) -> Path:
    """Write an analysis's web page, Word file and CSV tables, and return the page's path.

    Parameters
    ----------
    analysis : Analysis or Confirmation
        A confirmation also gets its model, its data and a script for R's lavaan.
    folder : path
    overwrite : bool
        Replace the files of an earlier analysis. A file of your own that happens to be called
        scores.csv or report.docx is still not replaced.
    command : str, optional
        The command that made the analysis, for the page to show.
    warnings : sequence of str, optional
        The warnings for the page and the Word file to show.
        The default is the analysis's own.
    """
    folder = Path(folder).expanduser()
    check_destination(folder, overwrite)
    # The doubtful columns have a section of their own.
    listed = doubts_message(analysis.doubtful_columns)
    shown = [w for w in (analysis.warnings if warnings is None else warnings) if w != listed]
    if isinstance(analysis, Confirmation):
        files = _of_confirmation(analysis, command, shown)
    else:
        files = _contents(analysis, command, shown)
    write_files(
        {folder / name: content for name, content in files.items()},
        check=lambda: _check_taken(folder, overwrite),
        stale=lambda: filter(_is_stale, [folder / name for name in NAMES if name not in files]),
    )
    return folder / PAGE


def check_destination(folder: Path, overwrite: bool, inputs: Iterable[Path | None] = ()) -> None:
    """Refuse, before long work begins, a folder in which something would be lost."""
    check_folder(folder)
    with holding([folder / name for name in NAMES]):
        _check_taken(folder, overwrite, inputs)


def _check_taken(folder: Path, overwrite: bool, inputs: Iterable[Path | None] = ()) -> None:
    taken = [folder / name for name in NAMES if os.path.lexists(folder / name)]
    sources = {path.resolve() for path in inputs if path}
    own = [path for path in taken if path.resolve() in sources]
    check_free(own, "It is one of this command's inputs: choose another --out.")
    foreign = [path for path in taken if not _is_ours(path)]
    check_free(foreign, "It is not from an earlier analysis. Move it, or choose another folder.")
    if not overwrite:
        check_free(taken, "Pass --overwrite (overwrite=True in Python), or choose another folder.")


def _is_ours(path: Path) -> bool:
    if path.name in _ALWAYS_OURS:
        return True
    with explaining(path):
        if path.name == _WORD and path.is_file():
            path.open("rb").close()  # A locked file would pass for someone else's.
            return apa.is_ours(path)
        return lavaan_files.is_ours(path) if path.name in _FOR_R else statistics.is_stamped(path)


def _is_stale(path: Path) -> bool:
    """Whether a file is an earlier analysis's, which would pass for this one's."""
    with explaining(path):
        return statistics.is_stamped(path) or lavaan_files.is_ours(path)


def _of_confirmation(
    result: Confirmation, command: str, warnings: Sequence[str]
) -> dict[str, str | bytes]:
    files: dict[str, str | bytes] = {
        PAGE: confirmation_page(result, command, warnings),
        _WORD: word.confirmation_file(result, warnings),
    }
    files |= zip(("loadings.csv", "loadings_phi.csv"), loadings_csv(result.solution), strict=True)
    return files | lavaan_files.lavaan_files(result)


def _contents(analysis: Analysis, command: str, warnings: Sequence[str]) -> dict[str, str | bytes]:
    prior, ranking, result = analysis.instrument.prior, analysis.ranking, analysis.bootstrap
    loadings, phi = loadings_csv(analysis.solution)
    used = analysis.study.items_used
    files: dict[str, str | bytes] = {
        "loadings.csv": loadings,
        "loadings_phi.csv": phi,
        "items_used.csv": csv_text(analysis.instrument.items if used is None else used, "item"),
        "item_statistics.csv": statistics.item_statistics_csv(analysis.items),
        "reliability.csv": statistics.reliability_csv(analysis.reliability),
        PAGE: page(analysis, command, warnings),
        _WORD: word.word_file(analysis, warnings),
    }
    if prior is not None and ranking is not None:
        files |= {"prior.csv": prior_csv(prior), "ranking.csv": ranking_csv(ranking)}
    if analysis.scores is not None and analysis.scale_scores is not None:
        study, n_scales = analysis.every_row, analysis.scales.nunique()
        scores = scores_by_row(analysis.scores, study, len(analysis.labels))
        files["scores.csv"] = statistics.scores_csv(scores)
        means = scores_by_row(analysis.scale_scores, study, n_scales)
        files["scale_scores.csv"] = statistics.scores_csv(means, "scale-scores")
    if analysis.halves:
        files["halves.csv"] = halves_csv(analysis.halves)
    if analysis.confirmation:
        files |= lavaan_files.lavaan_files(analysis.confirmation)
    if analysis.assistance:
        names = ("loadings_unassisted.csv", "loadings_unassisted_phi.csv")
        files |= zip(names, loadings_csv(analysis.assistance.unassisted), strict=True)
    if search := analysis.solution.search:
        for pair, rival in zip(_RIVALS, search.rivals, strict=False):
            files |= zip(pair, loadings_csv(rival), strict=True)
    if result:
        fitted = result.estimates
        files["intervals.csv"] = statistics.intervals_csv(
            fitted.to_frame(), *result.loadings_interval
        )
        if result.phi_interval:
            files["intervals_phi.csv"] = statistics.phi_intervals_csv(
                fitted.phi, *result.phi_interval
            )
    return files
