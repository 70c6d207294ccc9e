"""Every statistic of an analysis against psych's, stored by tests/stored/psych/make.R."""

import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.stats import ncx2

import fa_rotations_priorimax as fp
from fa_rotations_priorimax import extraction
from fa_rotations_priorimax.extraction.estimators import method_name
from fa_rotations_priorimax.scoring.compare import assign, cosines
from fa_rotations_priorimax.scoring.derived import explained_variance

STORED = Path(__file__).parent / "stored" / "psych"
KINDS = ["pearson", "polychoric"]
REVERSED = ["S3", "S5", "C3", "C5", "O3", "O5"]

strict = pytest.mark.filterwarnings("error::fa_rotations_priorimax.PriorimaxWarning")


def sparse_tables():
    """Binary items, and items of two and three categories, with many empty cells."""
    answers = fp.datasets.load_demo().responses
    rare = (answers.iloc[:60, :8] == 5).astype(int)
    mixed = [[0, 0, 0]] * 90 + [[1, 0, 0]] * 6 + [[0, 1, 0]] * 7 + [[0, 2, 0]] * 3
    mixed += [[0, 0, 1]] * 8 + [[1, 0, 2]] * 2 + [[0, 0, 2]] * 2
    return {"rare": rare, "mixed": pd.DataFrame(mixed, columns=list("abc"))}


def store(responses, items, path, **tables):
    with tempfile.TemporaryDirectory() as folder:
        for name, table in {"responses": responses, "items": items.reset_index(), **tables}.items():
            table.to_csv(Path(folder, f"{name}.csv"), index=False)
        subprocess.run(["Rscript", STORED / "make.R", folder, path], check=True)


def close(found, expected):
    np.testing.assert_allclose(found, expected, atol=0.002, rtol=0)


def close_fit(fit, expected):
    for name, value in expected.items():
        # Away from its own minimum, χ² magnifies the slack in psych's optimiser by the sample size.
        slack = 0.02 if name in ("chi2", "bic") else 0.002
        assert getattr(fit, name) == pytest.approx(value, abs=slack), name


@pytest.fixture(scope="module")
def psych():
    return json.loads((STORED / "values.json").read_text("utf-8"))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("method", ["minres", "ml", "pa"])
@strict
def test_solution_and_fit(demo, psych, kind, method):
    expected = psych[kind]["solutions"][method]
    correlations = extraction.correlate(demo.responses, kind)
    unrotated = extraction.extract(correlations, 3, method=method)
    close(unrotated.pattern, expected["unrotated"])
    rotated = fp.rotate(unrotated, "oblimin", normalize=False)
    close(rotated.communalities, expected["communalities"])
    close(1 - rotated.communalities, expected["uniquenesses"])
    close(fp.compare.complexity(rotated), expected["complexity"])
    variance = explained_variance(rotated.pattern, rotated.structure)
    close(sorted(variance), sorted(expected["variance"]))
    backwards = fp.Solution(rotated.loadings[::-1], rotated.phi)
    fit = extraction.model_fit(correlations, backwards)
    close_fit(fit, expected["fit"])
    assert any("polychoric" in note for note in fit.notes) == (kind == "polychoric")


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("rotation", ["none", "oblimin"])
@strict
def test_principal_components(demo, psych, kind, rotation):
    expected = psych[kind]["components"][rotation]
    found = fp.analyse(
        demo.responses, n_factors=3, extraction="pca", rotation=rotation, correlation=kind
    )
    order, signs = assign(cosines(np.array(expected["pattern"]), found.solution.pattern))
    close(found.solution.pattern[:, order] * signs, expected["pattern"])
    close(found.communalities, expected["communalities"])
    close(found.variance["explained"].iloc[order], expected["variance"])
    close(found.scores.iloc[:5, order] * signs, expected["scores"])
    assert found.fit.dropna().to_dict() == {"rmsr": pytest.approx(expected["rmsr"], abs=0.002)}


@pytest.mark.parametrize("kind", KINDS)
def test_a_poor_fit_and_its_residuals(demo, psych, kind):
    correlations = extraction.correlate(demo.responses, kind)
    solution = extraction.extract(correlations, 2, method="ml")
    fit = extraction.model_fit(correlations, solution)
    close_fit(fit, psych[kind]["too_few"])
    left = (correlations.matrix - solution.common).where(~np.tri(18, dtype=bool)).stack().dropna()
    largest = left[left.abs().nlargest(10).index]
    assert fit.residuals.set_index(["first", "second"])["residual"].to_dict() == pytest.approx(
        largest.to_dict()
    )


@pytest.mark.parametrize("kind", KINDS)
@strict
def test_adequacy_dimensions_and_reliability(demo, psych, kind):
    expected, correlations = psych[kind], extraction.correlate(demo.responses, kind)
    adequacy, dimensions = extraction.adequacy(correlations), extraction.dimensions(correlations)
    close(adequacy.kmo, expected["kmo"])
    assert adequacy.bartlett_chi2 == pytest.approx(expected["bartlett"], rel=1e-4)
    close(extraction.item_adequacy(correlations), expected["msa"])
    close(dimensions.eigenvalues, expected["eigenvalues"])
    assert dimensions.map == expected["map"]
    found = extraction.reliability(correlations, demo.items["scale"][::-1])
    scales = pd.DataFrame(expected["scales"]).T
    close(found.loc[scales.index, scales.columns], scales)
    assert sorted(found["reversed"].sum()) == sorted(REVERSED)


# psych::polychoric takes its new thresholds from shares that add up to a little more than 1.
@pytest.mark.parametrize(
    ("name", "stored", "slack"), [("rare", "tetrachoric", 0.002), ("mixed", "mixed", 0.015)]
)
def test_empty_cells_are_corrected_as_in_psych(psych, name, stored, slack):
    data = sparse_tables()[name]
    with pytest.warns(fp.PriorimaxWarning, match="never occurs for (S1 and S3|a and b)"):
        found = extraction.correlate(data, "polychoric")
    assert not found.smoothed
    np.testing.assert_allclose(found.matrix, psych[stored], atol=slack)
    pair = found.corrected[0].split(" and ")
    assert extraction.correlate(data[pair], "polychoric", correct=0).matrix.iloc[0, 1] < -0.8


@strict
def test_harmless_empty_cells_are_left_alone(demo, psych):
    data = demo.responses.iloc[:80, :6]
    assert (pd.crosstab(data["S1"], data["S2"]) == 0).any(axis=None)
    found = extraction.correlate(data, "polychoric")
    close(found.matrix, psych["small"])
    assert found.corrected == ()


@pytest.mark.parametrize("n", [300, 30_000, 3_000_000])
def test_the_rmsea_interval_at_any_sample_size(demo, n):
    correlations = extraction.as_correlations(demo.responses.corr(), n)
    fit = extraction.model_fit(correlations, extraction.extract(correlations, 2))
    shifts = np.array([fit.rmsea_low, fit.rmsea_high]) ** 2 * fit.df * (n - 1)
    close(ncx2.cdf(fit.chi2, fit.df, shifts), [0.95, 0.05])


@pytest.mark.filterwarnings("ignore::fa_rotations_priorimax.PriorimaxWarning")
def test_fit_says_what_is_not_valid(demo):
    data = demo.responses
    gappy = data.mask(np.random.default_rng(0).random(data.shape) < 0.1)
    cases = {
        "sample size": (data.corr(), 3, False),
        "singular": (data.assign(C2=data["S1"]), 3, False),
        "smoothed": (extraction.correlate(data[:25], "polychoric"), 3, False),
        "leave these items no degrees": (data.iloc[:, :4], 2, False),
        "model has no degrees": (data.iloc[:, :3], 1, False),
        "pairwise": (extraction.correlate(gappy, rows="pairwise"), 3, True),
    }
    for words, (given, n_factors, defined) in cases.items():
        fit = extraction.model_fit(given, extraction.extract(given, n_factors))
        assert words in " ".join(fit.notes)
        assert np.isfinite([fit.p, fit.rmsea, fit.tli, fit.bic]).tolist() == [defined] * 4
        assert np.isfinite(fit.rmsr)


@strict
def test_reverse_marks(demo):
    key, marks = demo.items["scale"], demo.items.index.to_series().isin(REVERSED)
    expected = extraction.reliability(demo.responses, key)
    pd.testing.assert_frame_equal(extraction.reliability(demo.responses, key, marks), expected)

    recoded = demo.responses.assign(**{name: 6 - demo.responses[name] for name in REVERSED})
    with pytest.warns(fp.PriorimaxWarning, match="already in line.*S3, S5"):
        found = extraction.reliability(recoded, key, marks)
    close(found.iloc[:, :4], expected.iloc[:, :4])
    assert found["reversed"].sum() == []

    with pytest.warns(fp.PriorimaxWarning, match="contradict the data: as scored, S5 would"):
        found = extraction.reliability(demo.responses, key, marks.drop("S5"))
    assert found.loc["sleep", "alpha"] < expected.loc["sleep", "alpha"] - 0.1


def test_short_scales_and_given_matrices(demo):
    data = demo.responses.assign(S3=3 * demo.responses["S3"])
    key = {"S3": "pair", "S1": "pair", "C1": "single", "O1": None}
    found = extraction.reliability(data, key)
    r, total = -data["S1"].corr(data["S3"]), data["S1"] - data["S3"]
    raw = 2 * (1 - data[["S1", "S3"]].var().sum() / total.var())
    close(found.iloc[0, :4].astype(float), [2, raw, 2 * r / (1 + r), np.nan])
    assert found.loc["pair", "reversed"] == ["S3"]
    assert found.loc["single"].isna().tolist() == [False, True, True, True, False]
    given = extraction.reliability(data.corr(), key)
    assert given.loc["pair", "alpha"] == pytest.approx(2 * r / (1 + r))
    given = extraction.reliability(data.corr(), key, deviations=data.std()[::-1])
    assert given.loc["pair", "alpha"] == pytest.approx(raw)
    with pytest.raises(ValueError, match="lack items that are in the key: X9"):
        extraction.reliability(data, {"X9": "a"})


def test_names_of_extractions():
    names = ["ULS", "Minimum residual", "mle", "maximum_likelihood", "PAF", "principal-axes"]
    assert [method_name(name) for name in names] == ["minres", "minres", "ml", "ml", "pa", "pa"]
    assert {method_name(name) for name in ("PCA", "pc", "Principal components")} == {"pca"}
    with pytest.raises(ValueError, match=r"principal axes.*principal components"):
        method_name("principal")


if __name__ == "__main__":
    invented = fp.datasets.load_demo()
    store(invented.responses, invented.items, STORED / "values.json", **sparse_tables())
