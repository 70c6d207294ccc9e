"""What wording-assisted extraction gains on real questionnaires, beside its controls."""

from dataclasses import astuple
from itertools import product

import numpy as np
import pandas as pd

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.extraction.assisted import Model, assist, shrunk, standardised
from fa_rotations_priorimax.extraction.estimators import minres

from .measure import show
from .questionnaires import keyed, others
from .trials import (
    ALL,
    EQUAMAX,
    HALF,
    MEASURES,
    OBLIQUE_EQUAMAX,
    SMALL,
    Rotation,
    judged,
    report,
    run,
)

PLAIN = "unassisted"
N_SAMPLES, N_FEWER = 15, 4
# A value well below and one well above each of the model's constants.
GRID = [Model(*values) for values in product((2, 4.5), (3, 6), (0.6, 0.9), (0.04, 0.08))]


def _judge_matrix(sample, matrix, weight):
    loadings = pd.DataFrame(minres(matrix, sample.n_factors), sample.seen.index)
    return sample.judge(EQUAMAX(fp.Solution(loadings, wording_weight=weight), sample), EQUAMAX)


def _groups_alone(sample):
    """The same model with no prior at all, and so with no test of the prior's relevance."""
    matrix = sample.seen.to_numpy()
    nothing = np.zeros_like(matrix)
    return _judge_matrix(sample, *shrunk(matrix, nothing, sample.n, sample.n_factors, Model()))


def _with_model(model):
    def trial(sample):
        matrix, prior = sample.seen.to_numpy(), sample.prior("default").to_numpy()
        return _judge_matrix(sample, *assist(matrix, prior, sample.n, sample.n_factors, model))

    return trial


def against_controls():
    """MinRes and normalised equamax on 31 questionnaires, as differences from the first row"""
    assistants = ("default", "multilingual", "use", "shuffled default")
    trials = {
        PLAIN: judged(EQUAMAX),
        **{name: judged(EQUAMAX, name) for name in assistants},
        "groups from the data alone": _groups_alone,
        "target rotation to the key": judged(Rotation("target", oblique=True)),
    }
    results = run(trials, others(), (*SMALL, HALF, ALL), N_SAMPLES)
    report(results, PLAIN)
    report(results.loc[list(assistants)], measures=["weight"])
    print("\nWhat the wording adds to groups from the data alone:")
    report(
        results.loc[["groups from the data alone", *assistants[:3]]], "groups from the data alone"
    )
    gains = results.loc["default", "key agreement"] - results.loc[PLAIN, "key agreement"]
    counts = {"better": lambda g: (g > 1e-9).sum(), "worse": lambda g: (g < -1e-9).sum()}
    print("\nQuestionnaires by their gain in key agreement with the default encoder:\n")
    show(gains.groupby("size", sort=False).agg(**counts, least="min"), 2)


def cross_validated():
    """the best of 16 other settings, chosen without the questionnaire or any of the same sample"""
    cases = others()
    trials = {PLAIN: judged(EQUAMAX), "as released": judged(EQUAMAX, "default")}
    trials |= {str(astuple(model)): _with_model(model) for model in GRID}
    results = run(trials, cases, SMALL, N_FEWER)
    merit = results["key agreement"].groupby(["method", "questionnaire"]).mean().unstack()
    merit = merit.drop([PLAIN, "as released"])
    methods, _, names = map(results.index.get_level_values, results.index.names)
    chosen = {
        name: merit[[n for n in cases if cases[n].source != case.source]].mean(axis=1).idxmax()
        for name, case in cases.items()
    }
    held_out = results[methods == names.map(chosen)].droplevel("method")
    held_out = pd.concat(
        {"cross-validated": held_out.reindex(results.loc[PLAIN].index)}, names=["method"]
    )
    worst = merit.mean(axis=1).idxmin()
    report(pd.concat([results.loc[[PLAIN, "as released", worst]], held_out]), PLAIN)


def other_scales():
    """four scales that played no part in making the model"""
    trials = {
        PLAIN: judged(EQUAMAX),
        **{n: judged(EQUAMAX, n) for n in ("default", "shuffled default")},
    }
    report(run(trials, keyed(), (*SMALL, ALL), N_SAMPLES), PLAIN)


def other_methods():
    """the gain over the same method unassisted, with other rotations, extractions and priors"""
    rotations = {name: Rotation(name) for name in ("varimax", "oblimin", "promax", "geomin_obl")}
    rotations["equamax_obl"] = OBLIQUE_EQUAMAX
    rotations["priorimax_simple"] = Rotation("priorimax_simple", prior="default")
    variants = {name: (rotation, "default") for name, rotation in rotations.items()}
    variants |= {method: (EQUAMAX, "default", method) for method in ("ml", "pa")}
    variants |= {
        prior: (EQUAMAX, f"{prior} default") for prior in ("centred", "neighbours", "partial")
    }
    # Maximum likelihood needs more rows than items.
    short = {name: case for name, case in others().items() if len(case.key) < min(SMALL)}
    for name, (rotation, prior, *method) in variants.items():
        trials = {PLAIN: judged(rotation, None, *method), name: judged(rotation, prior, *method)}
        results = run(trials, short if name == "ml" else others(), (*SMALL, ALL), N_FEWER)
        report(results, PLAIN, MEASURES[:2])


def placing_by_wording():
    """share of items whose wording is closest, on average, to the rest of their own scale"""

    def placed(encoder):
        def trial(sample):
            members = pd.get_dummies(sample.case.key).to_numpy(float)
            closeness = standardised(sample.prior(encoder).to_numpy()) @ members
            closeness /= np.maximum(members.sum(axis=0) - members, 1)
            return {"placed": np.mean(closeness.argmax(axis=1) == members.argmax(axis=1))}

        return trial

    encoders = ("use", "mpnet", "multilingual", "minilm")
    trials = {encoder: placed(encoder) for encoder in encoders}
    report(run(trials, others(), [ALL], 1), "use", ["placed"])


PARTS = (against_controls, cross_validated, other_scales, other_methods, placing_by_wording)
