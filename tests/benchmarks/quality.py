"""Whether rotations put items on their published scales, and whether oblique ones behave."""

from dataclasses import replace

import numpy as np
import pandas as pd
import semopy

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.hosts.semopy import explore_cfa_model
from fa_rotations_priorimax.simulation import Design, simulate

from ..reference import KEYED, SCALES, Scale
from .measure import show
from .questionnaires import ENCODERS, keyed, others

METHODS = ("priorimax", "priorimax_simple")


def _shares(case, rng):
    loadings = case.loadings

    def share(method, prior=None):
        return fp.compare.key_agreement(fp.rotate(loadings, method, prior=prior), case.key)

    orders = (rng.permutation(len(loadings)) for _ in range(3))
    shuffled = [case.priors["use"].to_numpy()[np.ix_(order, order)] for order in orders]
    return {
        **{method: share(method) for method in ("varimax", "equamax")},
        **{f"{m} {e}": share(m, case.priors[e]) for m in METHODS for e in ENCODERS},
        "priorimax_simple shuffled": np.mean([share("priorimax_simple", p) for p in shuffled]),
    }


def _table(cases):
    rng = np.random.default_rng(0)
    table = pd.DataFrame({name: _shares(case, rng) for name, case in cases.items()}).T
    table.loc["mean"] = table.mean()
    return table.round(3)


def keyed_scales():
    """share of items on their key's factor"""
    show(_table(keyed()))


def subsamples():
    """the same, averaged over 10 subsamples of each keyed scale"""
    rows = {}
    for size in (100, 300):
        cases = {}
        for name in KEYED:
            data = Scale(name).responses
            for seed in range(10):
                sample = data.sample(size, random_state=seed)
                cases[f"{name} {seed}"] = replace(keyed()[name], correlations=sample.corr())
        rows[size] = _table(cases).loc["mean"]
    show(rows)


def other_questionnaires():
    """the same on other questionnaires"""
    show(_table(others()))


def uneven_scales():
    """the same on 110 random selections from those, with scales of very unequal length"""
    rng, cases = np.random.default_rng(0), {}
    for k, case in enumerate([*others().values()] * 10):
        scales = rng.permutation(case.key.unique())[: rng.integers(4, 14)]
        members = [case.key.index[case.key == scale] for scale in scales]
        items = [
            item
            for m in members
            for item in rng.permutation(m)[: rng.integers(3, max(4, len(m) + 1))]
        ]
        cases[k] = case.select(items)
    show(_table(cases).loc[["mean"]])


def oblique_on_real_scales():
    """extremes over five scales and two encoders"""
    rows = {}
    for method in METHODS:
        fits = [
            [fp.rotate(s.loadings, method, prior=s.prior(e), oblique=o) for o in (True, False)]
            for s in map(Scale, SCALES)
            for e in ENCODERS
        ]
        gains = [oblique.omega - orthogonal.omega for oblique, orthogonal in fits]
        rows[method] = {
            "least eigenvalue of Φ": min(np.linalg.eigvalsh(fit.phi)[0] for fit, _ in fits),
            "largest loading": max(np.abs(fit.pattern).max() for fit, _ in fits),
            "least gain in ω": min(gains),
            "greatest gain in ω": max(gains),
        }
    show(rows, 2)


def phi_recovery():
    """mean absolute error of Φ with the exact prior: the paper's design, 50 replicates a cell"""
    rows = {}
    for correlation in (0.3, 0.45, 0.6):
        design = Design(
            50, factor_correlation=correlation, perturbations=(0,), methods=(*METHODS, "oblimin")
        )
        results = simulate(design, n_jobs=-1)
        for kind, cells in results.groupby("loadings", sort=False):
            rows[f"{kind} {correlation}"] = cells.groupby("method", sort=False)["phi_error"].mean()
    show(rows, 2)


def efa_to_cfa():
    """semopy's CFA of the description that explore_cfa_model returns, on the same rows"""
    rows = {}
    for name, n_factors in (("sd3", 3), ("big5", 5)):
        data, prior = Scale(name).responses, Scale(name).prior()
        for method in METHODS:
            model = semopy.Model(
                explore_cfa_model(data, rotation=method, prior=prior, n_factors=n_factors)
            )
            model.fit(data)
            fit = semopy.calc_stats(model).loc["Value", ["CFI", "TLI", "RMSEA"]]
            rows[f"{name} {method}"] = {**fit, "ω": fp.score(model, prior).omega}
    show(rows, 3)


PARTS = (
    keyed_scales,
    subsamples,
    other_questionnaires,
    uneven_scales,
    oblique_on_real_scales,
    phi_recovery,
    efa_to_cfa,
)
