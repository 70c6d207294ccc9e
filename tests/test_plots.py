"""What the plots show."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.simulation import draw_loadings, draw_prior


@pytest.fixture
def ax():
    return Figure(figsize=(7.2, 4.8), layout="constrained").subplots()


def test_interpretability_has_a_point_for_each_pair_and_a_rising_curve(ax, unrotated, prior):
    assert fp.plots.interpretability(fp.rotate(unrotated, prior=prior), prior, ax=ax) is ax
    assert len(ax.collections[0].get_offsets()) == 153
    curve = ax.lines[0].get_ydata()
    assert curve[-1] > curve[0] + 0.1


def test_a_two_valued_prior_is_spread_out(ax, demo, unrotated):
    fp.plots.interpretability(unrotated, fp.priors.from_groups(demo.items["scale"]), ax)
    assert len(np.unique(ax.collections[0].get_offsets()[:, 0])) == 153
    assert list(ax.lines[0].get_xdata()) == [0, 1]


@pytest.mark.slow
def test_half_a_million_pairs_are_counted_not_scattered(ax):
    rng = np.random.default_rng(0)
    loadings, _ = draw_loadings(rng, n_items=1000, n_factors=5)
    fp.plots.interpretability(loadings, draw_prior(rng, loadings, 0.3), ax)
    assert ax.collections[0].get_array().sum() == 499_500


@pytest.mark.slow
@pytest.mark.parametrize("count", [1, 3, 14])
def test_isoquant_labels_do_not_collide(ax, count):
    ranking = pd.DataFrame({"tau": 0.6, "theta": 0.7}, [f"$solution$ {k}" for k in range(count)])
    assert fp.plots.isoquant(ranking, ax=ax) is ax
    ax.figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in ax.texts]
    assert sum("$solution$" in text.get_text() for text in ax.texts) == count
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))


def test_loadings_stand_beside_their_own_texts(ax, demo, unrotated):
    solution = fp.rotate(unrotated, "varimax")
    assert fp.plots.loadings(solution, demo.items["text"][::-1], ax) is ax
    for label, row in zip(ax.get_yticklabels(), ax.images[0].get_array(), strict=True):
        text, _, item = label.get_text().rpartition("  ")
        assert text == demo.items.loc[item, "text"]
        np.testing.assert_allclose(row, solution.loadings.loc[item])


def test_similarities_side_by_side(ax, unrotated, prior):
    assert fp.plots.similarities(unrotated, prior, ax) is ax
    left, _ = ax.child_axes
    first, second = (label.get_text() for label in left.get_yticklabels()[:2])
    assert left.images[0].get_array()[0, 1] == prior.loc[first, second]
