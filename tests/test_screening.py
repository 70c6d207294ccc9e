"""The checks that every entry point shares, and other libraries' data frames."""

import warnings

import numpy as np
import pandas as pd
import pytest

import fa_rotations_priorimax as fp
from fa_rotations_priorimax import extraction
from fa_rotations_priorimax.core.arrays import as_matrix, as_symmetric
from fa_rotations_priorimax.correlations import screening

WORDS = ["never", "seldom", "sometimes", "often", "always"]


def converted(frame, library):
    if library == "pandas":
        return frame
    table = pytest.importorskip("pyarrow").Table.from_pandas(frame, preserve_index=False)
    if library == "pyarrow":
        return table
    if library == "arrow-backed":
        return table.to_pandas(types_mapper=pd.ArrowDtype)
    polars = pytest.importorskip("polars")
    ordered = [c for c in frame if frame[c].dtype == "category" and frame[c].cat.ordered]
    enums = {c: polars.Enum(list(frame[c].cat.categories)) for c in ordered}
    result = polars.from_arrow(table).cast(dict.fromkeys(enums, polars.String)).cast(enums)
    return result.lazy() if library == "lazy" else result


@pytest.mark.parametrize("library", ["pandas", "polars", "lazy", "pyarrow", "arrow-backed"])
def test_names_gaps_and_ordered_categories_survive(demo, library):
    numbers = demo.responses.iloc[:, ::-1].astype(float)
    numbers.iloc[3, :2] = np.nan
    worded = numbers.copy()
    for name in worded.columns[::2]:
        codes = worded[name].fillna(0).astype(int) - 1
        worded[name] = pd.Categorical.from_codes(codes, WORDS, ordered=True)
    found = extraction.correlate(converted(worded, library), rows="pairwise").matrix
    pd.testing.assert_frame_equal(found, numbers.corr())


@pytest.mark.parametrize("library", ["pandas", "polars", "pyarrow", "arrow-backed"])
def test_unordered_words_are_refused_by_name(demo, library):
    data = demo.responses.assign(C2=pd.Categorical.from_codes(demo.responses["C2"] - 1, WORDS))
    with pytest.raises(ValueError, match=r"'C2'.*no order"):
        extraction.correlate(converted(data, library))


def test_numbered_categories_follow_their_order():
    data = {
        "rising": pd.Categorical([0, 10, 5], ordered=True),
        "recoded": pd.Categorical([1, 2, 6], [1, 6, 2], ordered=True),
        "unordered": pd.Categorical([1, 2, None], [2, 1]),
    }
    expected = [[0, 10, 5], [1, 3, 2], [1, 2, np.nan]]
    np.testing.assert_array_equal(as_matrix(pd.DataFrame(data), "the data").T, expected)


@pytest.mark.parametrize("library", ["polars", "pyarrow"])
@pytest.mark.parametrize("row_labels", [False, True])
def test_a_matrix_is_named_by_its_columns(demo, library, row_labels):
    matrix = demo.responses.corr()
    table = converted(matrix[::-1].reset_index() if row_labels else matrix, library)
    found = extraction.as_correlations(table).matrix
    pd.testing.assert_frame_equal(found.loc[matrix.index, matrix.index], matrix)


def test_the_names_that_polars_makes_up_name_nothing():
    assert as_symmetric(pytest.importorskip("polars").DataFrame(np.eye(3)), "it")[1] is None


def test_a_matrix_is_never_taken_for_responses(demo):
    covariances = demo.responses.cov() * 3
    triangle = covariances.where(np.tri(18, dtype=bool)).to_numpy()
    for table in (covariances, covariances.to_numpy(), covariances[::-1], triangle):
        with pytest.raises(ValueError, match="covariance matrix"):
            extraction.correlate(table)
        with pytest.raises(ValueError, match=r"covariance matrix|both triangles"):
            extraction.extract(table, 3)
    assert not screening.looks_like_correlations(demo.responses[:18])


def test_impossible_cells_are_named(demo):
    matrix = demo.responses.corr()
    for value, message in ((np.nan, "NaN. for S1 and C2"), (1.2, "rows of S1, C2 have not")):
        matrix.loc["S1", "C2"] = matrix.loc["C2", "S1"] = value
        with pytest.raises(ValueError, match=message):
            extraction.extract(matrix, 3)


def test_missing_answers_are_counted_when_they_matter(demo):
    data = demo.responses.astype(float)
    data.loc[:9, "S1"] = np.nan
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        extraction.extract(data, 3)
        screening.warn_of_missing_answers(data.to_numpy(), list(data), "filled")
    data.loc[:149, "C2"] = np.nan
    with pytest.warns(fp.PriorimaxWarning, match=r"150 of 600 rows.*C2 \(25%\).*pairwise"):
        extraction.extract(data, 3)
    with pytest.warns(fp.PriorimaxWarning, match=r"160 of 10,800 answers.*filled in"):
        screening.warn_of_missing_answers(data.to_numpy(), list(data), "filled")
