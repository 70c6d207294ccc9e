"""An analysis as plain data, and what is needed to repeat it."""

from __future__ import annotations

import platform
from dataclasses import asdict, replace
from importlib.metadata import version
from typing import Any

import pandas as pd

from ..core.json_values import plain
from ..core.solution import Search
from ..extraction.estimators import method_name
from .cautions import attention
from .estimates import Estimates
from .findings import summary
from .methods import describe
from .reading import ends_sentences
from .rivals import UNROTATED


def provenance(analysis: Estimates) -> dict[str, Any]:
    """Return the settings and versions that repeat the analysis."""
    settings, packages = analysis.settings, ("numpy", "scipy", "pandas", "factor_analyzer")
    options = {n: value for n, value in analysis.solution.options.items() if n != "target"}
    return {
        "extraction": method_name(settings.extraction),
        "preset": settings.preset,
        "rotation": analysis.solution.method,
        "options": {**options, "h": settings.h},
        "seed": settings.seed,
        "encoder": analysis.instrument.encoder,
        "versions": {
            "fa-rotations-priorimax": analysis.version,
            "python": platform.python_version(),
            **{package: version(package) for package in packages},
        },
    }


def plain_data(analysis: Estimates) -> dict[str, Any]:
    """Return every result but the factor scores, as dictionaries, lists, numbers and text."""
    solution, correlations, fit = analysis.solution, analysis.correlations, analysis.model_fit
    ranking, test, methods = analysis.ranking, analysis.test, describe(analysis)
    # The ranking's row, so that the document and ranking.csv agree to the last digit.
    score = None if ranking is None else ranking.loc[solution.method or UNROTATED]
    return plain(
        {
            **{name: getattr(score, name, None) for name in ("omega", "tau", "theta")},
            "p_value": test and test.pvalue,
            "n_permutations": len(test.null) if test else 0,
            "n_observations": correlations.n_observations,
            "n_rows": correlations.n_rows,
            "correlation": correlations.method,
            "rows": correlations.rows,
            "n_items": len(solution.pattern),
            "n_factors": len(analysis.labels),
            "n_factors_from": analysis.factors_from,
            "doubtful_columns": list(map(asdict, analysis.doubtful_columns)),
            "dimensions": asdict(analysis.dimensions),
            "factor_counts": _factor_counts(analysis),
            **asdict(analysis.adequacy),
            "search": solution.search and _search(solution.search),
            "factors": analysis.labels.index,
            "factor_labels": analysis.labels.to_numpy(),
            "loadings": _by_row(solution.to_frame()),
            "phi": _array(solution.phi),
            "directions": analysis.directions.to_dict("index"),
            "communalities": analysis.communalities.to_dict(),
            "item_statistics": analysis.items.to_dict("index"),
            "variance": analysis.variance.to_dict("list"),
            "fit": {
                **analysis.fit.to_dict(),
                "residuals": fit.residuals.to_dict("records"),
                "notes": fit.notes,
            },
            "reliability": analysis.reliability.to_dict("index"),
            "assistance": _assistance(analysis),
            "bootstrap": _bootstrap(analysis),
            "answer_scales": None
            if (ends := analysis.study.ends) is None
            else ends.to_dict("index"),
            "dropped": analysis.study.dropped,
            "groups": _groups(analysis),
            "n_held_out": 0 if analysis.held_out is None else analysis.held_out.sum(),
            "sealed": analysis.sealed,
            "confirmation": analysis.confirmation and analysis.confirmation.to_dict(),
            "ranking": [] if ranking is None else ranking.reset_index().to_dict("records"),
            "summary": summary(analysis),
            "attention": attention(analysis),
            "advice": analysis.advice,
            "notes": [*analysis.study.notes, *ends_sentences(analysis.study)],
            "warnings": analysis.warnings,
            "methods": methods.paragraph,
            "references": [str(reference) for reference in methods.references],
            **provenance(analysis),
        }
    )


def _search(search: Search) -> dict[str, Any]:
    rivals = [
        {"omega": rival.omega, "loadings": _by_row(rival.to_frame()), "phi": _array(rival.phi)}
        for rival in search.rivals
    ]
    return {**asdict(replace(search, rivals=())), "rivals": rivals}


def _factor_counts(analysis: Estimates) -> dict[str, Any] | None:
    counts = analysis.factor_counts
    if counts is None:
        return None
    return {
        "choices": counts.choices,
        "uses_prior": counts.uses_prior,
        "table": counts.table.reset_index().to_dict("records"),
    }


def _groups(analysis: Estimates) -> dict[str, Any] | None:
    groups = analysis.groups
    if groups is None:
        return None
    by_group = {
        name: {
            **row,
            "congruence": groups.congruence.loc[name].to_dict("index"),
            "items": groups.items.loc[name].to_dict("index"),
            "loadings": _by_row(groups.loadings[name]),
        }
        for name, row in groups.summary.to_dict("index").items()
    }
    others = {"left_out": groups.left_out, "n_permutations": groups.n_permutations}
    return {"column": groups.column, "groups": by_group, **others}


def _assistance(analysis: Estimates) -> dict[str, Any] | None:
    helped = analysis.assistance
    if helped is None:
        return None
    return {
        "weight": helped.weight,
        "moved": helped.moved.to_dict("index"),
        "hidden": helped.hidden.rename_axis("item").reset_index().to_dict("records"),
        "unassisted_loadings": _by_row(helped.unassisted.to_frame()),
        "unassisted_phi": _array(helped.unassisted.phi),
    }


def _bootstrap(analysis: Estimates) -> dict[str, Any] | None:
    result = analysis.bootstrap
    if result is None:
        return None
    return {
        "n_resamples": len(result.omegas),
        "of_unassisted": result.unassisted is not None,
        "n_failed": result.n_failed,
        "omega_interval": result.omega_interval,
        "versus": result.versus,
        "difference": result.difference,
        "difference_interval": result.difference_interval,
        "loadings_low": _by_row(result.loadings_interval.low),
        "loadings_high": _by_row(result.loadings_interval.high),
        "phi_low": result.phi_interval and _array(result.phi_interval.low),
        "phi_high": result.phi_interval and _array(result.phi_interval.high),
        "item_stability": analysis.items["stability"].to_dict(),
        "factor_stability": result.stability.to_dict("index"),
    }


def _by_row(table: pd.DataFrame) -> dict[str, Any]:
    return dict(zip(table.index, table.to_numpy(), strict=True))


def _array(table: pd.DataFrame | None) -> Any:
    return None if table is None else table.to_numpy()
