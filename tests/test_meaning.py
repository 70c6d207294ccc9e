"""Input that changes what the numbers mean has its cause named."""

import warnings

import numpy as np
import pandas as pd
import pytest

import fa_rotations_priorimax as fp

from .reference import SCALES, Scale
from .simulated import analysed, clusters, outputs, population, ratings, sample

TRAITS = sample(population(clusters([4, 4, 4]), 0), 400)
RANKS = TRAITS.rank(axis=1)
SHARES = np.exp(TRAITS).pipe(lambda t: 100 * t.div(t.sum(axis=1), axis=0))
RATINGS = ratings()


def said(data, *args, **options):
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always")
        fp.extraction.as_correlations(fp.extraction.correlate(data, *args, **options))
    return " ".join(str(warning.message) for warning in seen)


def careless(data):
    data = data.copy()
    data.iloc[:30] = np.random.default_rng(0).integers(1, 13, (30, 12))
    return data


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        (RANKS, {}, "q12 seem to be ranks"),
        (RANKS[:12].iloc[:, :-1].rank(axis=1), {}, "seem to be ranks"),
        (careless(RANKS), {}, "seem to be ranks"),
        (RANKS, {"method": "polychoric"}, "seem to be ranks"),
        (RANKS.where(RANKS <= 8), {"rows": "pairwise"}, "seem to be ranks"),
        (SHARES, {}, "shares of a constant sum"),
        (SHARES.round(), {}, "shares of a constant sum"),
        (RATINGS.sub(RATINGS.mean(axis=1), axis=0), {}, "shares of a constant sum"),
        (
            RATINGS.assign(**TRAITS.iloc[:, :4].rank(axis=1)),
            {},
            "to q1, q2, q3, q4 seem to be ranks",
        ),
        (RATINGS.eval("t = q1 + q2 + q3"), {}, "t is a sum or a mean of other items: q1, q2, q3."),
        (
            RATINGS.eval("q1 = (q2 + 6 - q3 + q4) / 3").round(1),
            {},
            "q1 is a sum or a mean of other items: q2, q3, q4.",
        ),
        (
            RATINGS.eval("a = q1 + q2").eval("b = q7 + q8"),
            {},
            "b is a sum or a mean of other items: q7, q8.",
        ),
        (RATINGS.eval("t = q1 + q2").mask(np.eye(400, 13) > 0), {"rows": "pairwise"}, "t is a sum"),
    ],
)
def test_answers_that_determine_one_another(data, options, cause):
    assert cause in said(data, **options)


def test_sound_answers_are_not_accused():
    rare = (sample(population(clusters([6]), 0), 400) > 2).astype(int)
    tight = sample(population(clusters([8, 8], 0.97), 0.5), 40)
    small = [ratings(n=n, seed=n) for n in range(13, 40)]
    for data in (rare, tight, RATINGS.eval("copy = q1"), *small):
        assert " sum " not in said(data)


@pytest.mark.parametrize("name", SCALES)
def test_real_questionnaires_are_not_accused(name):
    assert " sum " not in said(Scale(name).responses)


@pytest.mark.slow
def test_every_output_and_a_matrix_name_the_cause(tmp_path):
    for text in outputs(analysed(RANKS), tmp_path).values():
        assert "seem to be ranks" in text
        assert "duplicate items or too few rows" not in text
    assert "constant sum" in analysed(RANKS.corr(), n_observations=400).warnings[0]
    with pytest.warns(fp.PriorimaxWarning, match="seem to be ranks"):
        fp.FactorAnalyzer(2, "promax_equamax").fit(RANKS)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::fa_rotations_priorimax.PriorimaxWarning")
def test_a_polychoric_matrix_can_be_declared(tmp_path):
    data = (sample(population(clusters([10, 10], 0.6), 0.3), 300) > 0.8).astype(int)
    matrix = fp.extraction.correlate(data, "polychoric").matrix
    declared, undeclared, pearson = (
        analysed(matrix, n_observations=300, correlation=kind)
        for kind in ("polychoric", None, "pearson")
    )
    assert (len(declared.labels), declared.dimensions.parallel) == (2, None)
    assert "as MAP suggested" in declared.methods.paragraph
    for text in outputs(declared, tmp_path).values():
        assert "not valid for polychoric correlations" in text
        assert "Parallel analysis was left out" in text
    for text in outputs(undeclared, tmp_path).values():
        assert "taken to hold Pearson correlations" in text
    assert "Pearson" not in " ".join(pearson.attention)
    with pytest.raises(ValueError, match="needs the responses"):
        fp.extraction.parallel_analysis(declared.correlations)


@pytest.mark.parametrize(
    "form",
    [
        lambda t: t,
        lambda t: t > 0,
        lambda t: t * [1, -1],
        lambda t: np.where(np.eye(12, 2), np.nan, t),
    ],
)
def test_a_target_of_ones(form):
    unrotated = fp.extraction.extract(population(clusters([6, 6], 0.6), 0.4), 2)
    with pytest.warns(fp.PriorimaxWarning, match="zeros and ones.*NaN"):
        fp.rotate(unrotated, "target", target=form(clusters([6, 6], 1)), oblique=True)


@pytest.mark.filterwarnings("error::fa_rotations_priorimax.PriorimaxWarning")
@pytest.mark.parametrize("own", [0.6, np.nan])
def test_a_sound_target(own):
    pattern = clusters([6, 6], 0.6)
    unrotated = fp.extraction.extract(population(pattern, 0.4), 2)
    solution = fp.rotate(unrotated, "target", target=np.where(pattern, own, 0), oblique=True)
    np.testing.assert_allclose(solution.pattern, pattern, atol=1e-3)


def test_a_few_slips_hide_neither_ranks_among_ratings_nor_a_total():
    rng, data = np.random.default_rng(0), ratings(n=300)
    ranks = pd.DataFrame(rng.random((300, 6)).argsort(axis=1) + 1).add_prefix("r")
    ranks[:15] = rng.integers(1, 7, (15, 6))
    assert "r0, r1, r2, r3, r4, r5 seem to be ranks" in said(data.join(ranks))
    total = data.iloc[:, :6].sum(axis=1) + 10 * (data.index < 3)
    assert "t is a sum" in said(data.assign(t=total))
    assert "t is a sum" in said(data.assign(t=36 - data.iloc[:, :6].sum(axis=1)))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(5))
def test_a_matrix_of_two_decimals_shows_its_sums(seed):
    data = ratings(seed=seed)
    total = data.assign(t=data.iloc[:, :6].sum(axis=1)).corr().round(2)
    assert "t is a sum" in analysed(total, n_factors=2).warnings[0]
    ranks = data.rank(axis=1, method="first").corr().round(2)
    assert "same sum" in analysed(ranks, n_factors=2).warnings[0]


def test_rare_symptoms_are_not_accused():
    n_samples = 0
    for seed in range(25):
        data = (sample(population(clusters([7] * 3, 0.8), 0.5), 60, seed) > 1.5).astype(int)
        n_samples += (is_usable := data.std().all())
        assert not is_usable or " sum" not in said(data)
    assert n_samples > 10


def test_a_factor_of_two_opposite_scales_asks_for_a_key():
    data = ratings(phi=-0.85)
    analysis = analysed(data, pd.DataFrame({"reverse": "no"}, data.columns), n_factors=1)
    assert "two opposite scales" in " ".join(analysis.attention)


@pytest.mark.slow
def test_high_factor_correlations_have_doubtful_intervals(tmp_path):
    for phi in (0.3, 0.7):
        texts = outputs(analysed(ratings(phi=phi), n_factors=2, n_resamples=10), tmp_path)
        assert {"less often than 95%" in text for text in texts.values()} == {phi == 0.7}


def test_an_option_that_the_rotation_cannot_follow():
    with pytest.raises(ValueError, match=r"no option 'kappa'.*promax's power"):
        analysed(RATINGS, kappa=4)
    assert (
        "always lets them correlate"
        in analysed(RATINGS, rotation="promax", oblique=False).warnings[0]
    )
