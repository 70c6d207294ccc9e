"""Groups of respondents whose loadings are known, and their comparison."""

import numpy as np
import pandas as pd

from fa_rotations_priorimax.analysis.driver import recommended
from fa_rotations_priorimax.core.errors import quiet
from fa_rotations_priorimax.inference.groups import compare_groups
from fa_rotations_priorimax.pipeline.fitting import fit

from .simulated import clusters

# Unequal loadings and unequally easy items, as equal ones would hide what variances and means do.
PATTERN = clusters((5, 5, 5), 1) * np.tile([0.7, 0.8, 0.5, 0.7, 0.6], 3)[:, None]
EASE = np.tile([0.0, 0.8, -0.8, 0.4, -0.4], 3)
FIVE_POINTS = (-1.5, -0.5, 0.5, 1.5)


def changed(*loadings):
    """Return the pattern with other loadings for q1."""
    return np.vstack([loadings, PATTERN[1:]])


def group(
    rng, n=300, pattern=PATTERN, phi=0.3, mean=0.0, sd=1.0, blank=0.0, times=1, cuts=FIVE_POINTS
):
    """Return the answers of n people, who each answer so many times, much alike."""
    size, count = pattern.shape
    matrix = phi + (1 - phi) * np.eye(count)
    lasting = np.tile(rng.standard_normal((n, count + size)), (times, 1))
    normal = 0.8**0.5 * lasting + 0.2**0.5 * rng.standard_normal(lasting.shape)
    traits = normal[:, :count] @ np.linalg.cholesky(matrix).T * sd + mean
    values = traits @ pattern.T + normal[:, count:] * np.sqrt(1 - (pattern**2).sum(axis=1))
    values += EASE[:size]
    table = pd.DataFrame(values if cuts is None else np.digitize(values, cuts) + 1.0)
    table = table.mask(rng.random(table.shape) < blank).rename(columns=lambda j: f"q{j + 1}")
    return table.assign(person=np.tile(np.arange(n), times))


def study(seed, *designs):
    """Return answers, groups a, b, … and people, with a group for each set of keywords."""
    rng = np.random.default_rng(seed)
    parts = [group(rng, **own).assign(site=chr(97 + k)) for k, own in enumerate(designs)]
    table = pd.concat(parts, ignore_index=True)
    people = table.groupby(["site", "person"]).ngroup().to_numpy()
    return table.drop(columns=["site", "person"]), table["site"], people


def waves(seed, n=200):
    """Return a study in which the same people make up both groups."""
    table = group(np.random.default_rng(seed), n, times=2)
    sites = pd.Series(np.repeat(["a", "b"], n), name="site")
    return table.drop(columns="person"), sites, table["person"].to_numpy()


def compared(answers, groups, people=None, count=39, factors=3, all_groups=(), **options):
    settings = recommended(n_factors=factors, **options)
    with quiet():
        solution = fit(answers, settings).solution
    return compare_groups(
        answers, groups, solution, settings, count, people=people, all_groups=all_groups
    )
