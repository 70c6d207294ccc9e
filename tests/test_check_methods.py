"""The methods behind the rules by item."""

import numpy as np
import pytest

from fa_rotations_priorimax.checks.detectors.column_faults import Fault, Sample, find_faults
from fa_rotations_priorimax.checks.detectors.negation import find_negation
from fa_rotations_priorimax.checks.detectors.polarity import seem_opposite
from fa_rotations_priorimax.checks.rules.wording_and_data import mantel_test
from fa_rotations_priorimax.core.spelling import as_keys_of, spelled

LOADINGS = np.kron(np.eye(4), np.linspace(0.5, 0.75, 5)[:, None])


def population(loadings=LOADINGS):
    matrix = loadings @ (0.75 * np.eye(4) + 0.25) @ loadings.T
    np.fill_diagonal(matrix, 1)
    return matrix


def sample(rng, size):
    answers = rng.standard_normal((size, 20)) @ np.linalg.cholesky(population()).T
    return Sample(np.corrcoef(answers.T), size)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("I enjoy long walks.", "I don’t enjoy long walks."),
        ("I rarely lose my keys.", "I often lose my keys."),
        ("Cooking is easy for me.", "Cooking is hard for me."),
        ("I am patient with children.", "I am impatient with children."),
        ("My work feels meaningful.", "My work feels meaningless."),
        ("I am warm and chatty.", "I am cold and quiet."),
        ("I sing and I dance.", "I never sing and I never dance."),
        ("I snore at night.", "I don't think I snore at night."),
        ("I would lend my car.", "I wouldnt lend my car."),
        ("I am punctual.", "I am by no means punctual."),
        ("I wave to people.", "I wave to no one."),
        ("I am good at chess.", "I have difficulty with chess."),
        ("I prefer cities to villages.", "I prefer villages to cities."),
    ],
)
def test_opposites(old, new):
    assert find_negation(old, new)
    assert find_negation(new, old)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("I dislike queues.", "I do not like queues."),
        ("I am calm in traffic.", "I am not tense in traffic."),
        ("I avoid gossip.", "I steer clear of gossip."),
        ("I laugh at puns.", "I can't help laughing at puns."),
        ("I pay my bills.", "I pay my bills without complaining."),
        ("I work hard for my team.", "I work a lot for my team."),
        ("I never skip lunch.", "I nevr skip lunch."),
        ("I don't swim.", "I dont swim"),
        ("I have a few hobbies.", "I have some hobbies."),
    ],
)
def test_the_same_meaning(old, new):
    assert find_negation(old, new) is find_negation(new, old) is None


def test_opposites_that_no_list_has_are_told_from_synonyms():
    opposites = [("wonderful", "abysmal"), ("good", "feeble"), ("beauty", "ugliness")]
    synonyms = [("wonderful", "marvellous"), ("chance", "opportunity"), ("job", "occupation")]
    assert not any(find_negation(*pair) for pair in opposites)
    assert seem_opposite(opposites + synonyms) == [True] * 3 + [False] * 3


@pytest.mark.slow
@pytest.mark.parametrize("sizes", [(50, 50), (2000, 50), (300, 300)])
def test_false_alarms_stay_within_the_rate(sizes):
    rng = np.random.default_rng(0)
    pairs = [[sample(rng, size) for size in sizes] for _ in range(120)]
    strict, lax = (np.mean([bool(find_faults(*p, 4, r)) for p in pairs]) for r in (0.02, 0.9))
    assert strict <= 0.025
    assert lax > strict


def test_a_huge_sample_fails_only_on_a_change_that_matters():
    then = Sample(population(), 10**6)
    for factor, expected in ((0.9, []), (0.5, [(3,)])):
        loadings = LOADINGS * np.where(np.arange(20) == 3, factor, 1)[:, None]
        found = find_faults(then, Sample(population(loadings), 10**6), 4, 0.01)
        assert [accident.items for accident in found] == expected


def test_several_accidents_at_once_are_told_apart():
    rng = np.random.default_rng(1)
    then, now = sample(rng, 800), sample(rng, 800)
    order, weights = np.arange(20), np.ones(20)
    order[[2, 12]], weights[[7, 18]] = (12, 2), (-1, 0)
    matrix = now.matrix[np.ix_(order, order)] * np.outer(weights, weights)
    np.fill_diagonal(matrix, 1)
    assert set(find_faults(then, Sample(matrix, 800), 4, 0.01)) == {
        Fault("swapped", (2, 12)),
        Fault("reversed", (7,)),
        Fault("noise", (18,)),
    }


def test_the_wording_test_holds_its_level():
    rng, prior = np.random.default_rng(0), np.kron(np.eye(4), np.ones((5, 5)))
    matrix = sample(rng, 200).matrix
    orders = [rng.permutation(20) for _ in range(200)]
    null = [mantel_test(prior[np.ix_(o, o)], matrix, 39, k)[0] for k, o in enumerate(orders)]
    assert 0.01 <= np.mean(np.array(null) <= 0.05) <= 0.09
    assert mantel_test(prior, matrix, 39, 0)[0] == 1 / 40


@pytest.mark.parametrize(
    ("setting", "flag", "key"),
    [
        (("missing", [-9]), "--missing -9", "missing = [-9]"),
        (("encoding",), "--encoding (encoding=)", "the key encoding"),
        (("rows", True), "--pairwise (pairwise=True)", "pairwise = true"),
        (("battery", "1"), "--battery 1", 'battery = "1"'),
        (("answers", ["low", "high"]), '--answers "low|high"', 'answers = ["low", "high"]'),
    ],
)
def test_the_check_spells_a_setting_as_its_key(setting, flag, key):
    with as_keys_of("scale.toml"):
        assert spelled(*setting) == f"{key} in scale.toml"
    assert spelled(*setting) == flag
