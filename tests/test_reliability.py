"""What α and McDonald's coefficient describe, and which items are reversed for them."""

import re

import numpy as np
import pandas as pd
import pytest

from .simulated import analysed, clusters, outputs, population, ratings, sample


def alpha(answers):
    size = answers.shape[1]
    return size / (size - 1) * (1 - answers.var().sum() / answers.sum(axis=1).var())


def key_of(data, sizes, **columns):
    scales = np.repeat(list("abc")[: len(sizes)], sizes)
    return pd.DataFrame({"scale": scales, **columns}, data.columns)


def named(analysis):
    return set(re.findall(r"\bq\d+", " ".join(analysis.warnings)))


@pytest.mark.slow
def test_ordinal_alpha_stands_beside_cronbachs(tmp_path):
    data = (sample(population(clusters([5], 0.64), 0), 1000) > 0.6).astype(int)
    analysis = analysed(data, key_of(data, [5]), correlation="polychoric")
    row, matrix = analysis.to_dict()["reliability"]["a"], analysis.correlations.matrix.to_numpy()
    raw, ordinal = alpha(data), 5 / 4 * (1 - 5 / matrix.sum())
    assert (row["alpha"], row["alpha_ordinal"]) == pytest.approx((raw, ordinal))
    assert row["mcdonald"] == pytest.approx(raw, abs=0.01)
    assert row["mcdonald_ordinal"] == pytest.approx(ordinal, abs=0.01)
    for text in outputs(analysis, tmp_path).values():
        assert f"(Cronbach's α) is {raw:.2f}. Reliability (ordinal α) is {ordinal:.2f}" in text
        assert "Cronbach's alpha McDonald's coefficient Ordinal alpha" in text


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "name"), [("pearson", "standardised"), ("polychoric", "ordinal")])
def test_a_matrix_has_no_alpha_of_raw_answers(kind, name, tmp_path):
    data = ratings()
    analysis = analysed(data.corr(), key_of(data, [6, 6]), n_observations=400, correlation=kind)
    assert analysis.reliability["alpha"].isna().all() == (kind == "polychoric")
    for text in outputs(analysis, tmp_path).values():
        assert f"Reliability ({name} α)" in text
        assert "Cronbach's" not in text


def test_both_coefficients_describe_the_raw_sum():
    spread = np.array([10, 1, 1, 1, 1, 1])
    data = sample(population(clusters([6]), 0), 20_000) * spread
    analysis, true = analysed(data, key_of(data, [6])), (0.7 * spread.sum()) ** 2
    row = analysis.reliability.loc["a"]
    assert row["alpha"] == pytest.approx(alpha(data))
    assert row["mcdonald"] == pytest.approx(true / (true + 0.51 * (spread**2).sum()), abs=0.01)
    assert any("differ in spread" in point and "0.85" in point for point in analysis.attention)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sizes", "runs_back", "marked", "culprits"),
    [
        ([6, 6], "2", "", "2"),
        ([3, 6], "1", "", "1"),
        ([6, 6], "2 4", "2", "4"),
        ([6, 6], "2", "2 4", "4"),
        ([6, 6], "2", "2 4 6", "4 6"),
        ([6, 6], "2", "3", "2 3"),
        ([6, 6], "8 9", "2 8 9", "2"),
        ([6, 6], "1 2 3 4 5 6 8 9", "1 2 3 4 5 8 9", "6"),
    ],
)
def test_the_miskeyed_items_are_named_and_no_others(sizes, runs_back, marked, culprits):
    runs_back, marked, culprits = (
        [f"q{k}" for k in s.split()] for s in (runs_back, marked, culprits)
    )
    data = ratings(sizes)
    data[runs_back] = 6 - data[runs_back]
    analysis = analysed(data, key_of(data, sizes, reverse=data.columns.isin(marked)))
    assert named(analysis) == set(culprits)
    assert analysis.reliability["reversed"].sum() == marked
    data[marked] = 6 - data[marked]
    assert analysis.reliability.loc["a", "alpha"] == pytest.approx(alpha(data.iloc[:, : sizes[0]]))


def test_one_item_that_was_not_recoded_with_the_rest():
    data = ratings([6, 6, 6]).eval("q2 = 6 - q2")
    marks = data.columns.isin(["q2", "q4", "q6", "q8", "q10", "q14", "q16"])
    recoded, contrary = analysed(data, key_of(data, [6, 6, 6], reverse=marks)).warnings
    assert "line with their scales: q4, q6, q8, q10, q14, q16." in recoded
    assert "as scored, q2 would" in contrary


def test_no_half_is_blamed_for_the_other():
    data = ratings([4, 6]).eval("q1 = 6 - q1").eval("q2 = 6 - q2")
    (warning,) = analysed(data, key_of(data, [4, 6], reverse="no")).warnings
    assert "cannot tell which half" in warning


def test_an_empty_column_marks_nothing():
    data = ratings().eval("q2 = 6 - q2")
    analysis = analysed(data, key_of(data, [6, 6], reverse=""))
    assert (analysis.reliability["reversed"].sum(), analysis.warnings) == (["q2"], [])
    assert "following the signs of the loadings" in analysis.methods.paragraph


def test_the_check_names_the_miskeyed_item(cli, folder, demo):
    demo.items.assign(reverse=demo.items.index.isin(["C3", "C5", "O3", "O5", "S5"])).to_csv(
        "items.csv"
    )
    scale = '[scales.a]\nresponses = "responses.csv"\nitems = "items.csv"\nmin_reliability = 0.7\n'
    (folder / "scale.toml").write_text(scale)
    assert "its weakest item is S3" in " ".join(cli("check").out.split())
