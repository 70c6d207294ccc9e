"""A ranking says when ω cannot tell solutions apart."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.core.index import Index
from fa_rotations_priorimax.report.ranking_table import ranking_remarks, ranking_text
from fa_rotations_priorimax.scoring.jackknife import Jackknife

INTERVAL = ["difference", "difference_low", "difference_high"]


def draw_items(rng, size):
    """Return the loadings of random items, and embeddings that resemble them."""
    own = np.eye(3)[rng.integers(3, size=size)]
    return 0.55 * own + rng.uniform(-0.25, 0.25, (size, 3)), own + rng.normal(0, 0.6, (size, 3))


def turned(loadings, angle):
    cos, sin = np.cos(angle), np.sin(angle)
    return loadings @ [[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]]


@pytest.fixture
def solutions(unrotated):
    varimax = fp.rotate(unrotated, "varimax").loadings
    return {"varimax": varimax, "nudged": turned(varimax, 0.01), "mixed": unrotated}


@pytest.mark.parametrize("kind", ["texts", "key", "partial"])
@pytest.mark.parametrize("h", [0, 0.5, 1])
def test_changes_are_those_of_leaving_each_item_out(kind, h):
    loadings, embeddings = draw_items(np.random.default_rng(0), 45)
    prior = fp.priors.from_embeddings(embeddings).to_numpy(copy=True)
    if kind == "key":
        prior = fp.priors.from_groups(list(embeddings.argmax(axis=1))).to_numpy()
    elif kind == "partial":
        prior[:5] = prior[:, :5] = np.nan
    index = Index(prior, h)
    others = [np.delete(np.arange(45), item) for item in range(45)]
    exact = np.array([Index(prior[np.ix_(o, o)], h).omega(loadings[o]) for o in others])
    exact -= index.omega(loadings)
    found = Jackknife(index, 45).changes(loadings, index.score(loadings))
    assert np.linalg.norm(found - exact) < 0.12 * np.linalg.norm(exact)


@pytest.mark.slow
def test_intervals_cover_the_difference_among_all_possible_items():
    rng = np.random.default_rng(1)

    def gap(size):
        loadings, embeddings = draw_items(rng, size)
        pair = {"a": loadings, "b": turned(loadings, 0.3)}
        table = fp.rank(pair, fp.priors.from_embeddings(embeddings))
        return table.iloc[1][INTERVAL].to_numpy(float) * (1 if table.index[0] == "a" else -1)

    truth = gap(700)[0]
    gaps = np.array([gap(30) for _ in range(120)])
    assert np.mean((gaps.min(axis=1) < truth) & (truth < gaps.max(axis=1))) > 0.92
    assert np.ptp(gaps, axis=1).mean() < 1.4 * 2 * 1.96 * gaps[:, 0].std()


def test_a_nudge_is_level_and_a_mixture_is_not(solutions, prior):
    table = fp.rank(solutions, prior)
    assert table["level"].to_dict() == {"varimax": True, "nudged": True, "mixed": False}
    assert list(table.iloc[0][INTERVAL]) == [0, 0, 0]
    np.testing.assert_allclose(table["difference"], table["omega"] - table["omega"].max())


def test_the_order_of_items_plays_no_part(solutions, prior):
    mixed = {n: s.sample(frac=1, random_state=k) for k, (n, s) in enumerate(solutions.items())}
    again = fp.rank(mixed, prior.iloc[::-1, ::-1])
    pd.testing.assert_frame_equal(again, fp.rank(solutions, prior), atol=1e-12)


def test_copies_are_level(solutions, prior):
    copies = {"a": solutions["varimax"], "b": -solutions["varimax"].iloc[::-1, ::-1]}
    assert fp.rank(copies, prior)["level"].all()


@pytest.mark.filterwarnings("ignore")
def test_shorter_and_unscored_solutions(solutions, prior):
    whole = solutions["varimax"]
    table = fp.rank({"whole": whole, "short": whole.iloc[1:], "lost": "absent.csv"}, prior)
    assert table["level"].dtype == bool
    assert table["level"].to_dict() == {"whole": True, "short": True, "lost": False}
    assert table.loc["lost", INTERVAL].isna().all()
    assert "not scored" in ranking_text(table)


def test_an_assisted_solution_is_called_circular(unrotated, prior):
    plain = fp.Solution(unrotated)
    with pytest.warns(fp.PriorimaxWarning, match="extraction of helped, so ω .* is circular"):
        fp.rank({"plain": plain, "helped": replace(plain, wording_weight=0.3)}, prior)


def test_what_is_printed(solutions, prior, demo):
    table = fp.rank(solutions, prior, key=demo.items["scale"])
    table["saw_key"] = table.index == "nudged"
    table["same_as"] = [{"mixed": "other"}.get(name) for name in table.index]
    notes = {"varimax": "tied", "nudged": "tied; saw the key", "mixed": "same as other"}
    assert dict(zip(table.index, ranking_remarks(table), strict=True)) == notes
    heading, *rows, legend = ranking_text(table, "mixed").splitlines()
    assert all(word in heading for word in ("95% interval", "complexity", "on key"))
    assert f"{table.loc['mixed', 'difference_high']:+.4f})" in rows[2]
    assert rows[2].endswith("<- chosen; same as other")
    assert "marked tied" in legend
