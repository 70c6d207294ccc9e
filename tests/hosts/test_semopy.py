"""From exploratory to confirmatory analysis, against the real semopy."""

import numpy as np
import pytest
import semopy

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.hosts.semopy import explore_cfa_model, find_latents

from ..reference import Scale

pytestmark = pytest.mark.filterwarnings("ignore:A solution lacks", "ignore:Left out")


def fitted(description, data):
    model = semopy.Model(description)
    assert model.fit(data).success
    return model


@pytest.mark.slow
@pytest.mark.parametrize(("name", "n_factors"), [("sd3", 3), ("big5", 5)])
def test_real_scales_end_to_end(name, n_factors):
    data, prior = Scale(name).responses, Scale(name).prior()
    description = explore_cfa_model(data, rotation="priorimax", prior=prior, n_factors=n_factors)
    assert description.count("=~") == n_factors
    model = fitted(description, data)
    assert np.linalg.eigvalsh(model.calc_fim())[0] > 1e-3, "the model is identified"
    assert semopy.calc_stats(model).loc["Value", "RMSEA"] < 0.08
    assert fp.score(model, prior).omega > 0.6


def test_parallel_analysis_and_the_mapping_form(demo, prior):
    found = explore_cfa_model(
        demo.responses, ret_desc=False, rotation="priorimax_simple", prior=prior, threshold=0.42
    )
    assert sorted({item[0] for item in items}.pop() for items in found.values()) == ["C", "O", "S"]
    assert sorted(item for items in found.values() for item in items) == sorted(demo.responses)


def test_insignificant_loadings_are_pruned(demo):
    options = {"rotation": "varimax", "n_factors": 3, "threshold": 0.12}
    salient, distances = find_latents(demo.responses, **options)
    pruned = explore_cfa_model(demo.responses, ret_desc=False, **options)
    assert 18 <= sum(map(len, pruned.values())) < sum(map(len, salient.values()))
    np.testing.assert_allclose(distances, 1 - demo.responses.corr().abs(), atol=1e-12)


@pytest.mark.slow
def test_installed_entry_points(installed, demo, prior):
    expected = explore_cfa_model(demo.responses, prior=prior)
    assert (
        semopy.efa.explore_cfa_model(demo.responses, rotation="priorimax", prior=prior) == expected
    )
    assert "=~" in semopy.efa.explore_cfa_model(demo.responses)
    assert semopy.efa.find_latents(demo.responses, mode="optics")[1].shape == (18, 18)


@pytest.mark.parametrize("name", ["a b", "a+b", "a-b", "2", "1.5", "x#y", "a\nb ~ c", 7, "eta1"])
def test_names_that_the_syntax_cannot_hold(name, demo):
    with pytest.raises(ValueError, match="cannot hold"):
        explore_cfa_model(demo.responses.rename(columns={"S1": name}), n_factors=3)


@pytest.mark.parametrize("extra", ["", "g =~ S + C + O", "S ~ O", "C1 ~ S1"])
def test_loadings_match_semopys_standardised_estimates(extra, demo):
    lines = [f"{s} =~ " + " + ".join(f"{s}{i}" for i in range(1, 7)) for s in "SCO"]
    model = fitted("\n".join([*lines, extra]), demo.responses * np.linspace(1, 3, 18))
    solution = fp.plugin.as_solution(model)
    estimates = model.inspect(std_est=True).query("op == '~' and rval == 'O' and lval != 'S'")
    assert solution.pattern.shape == (18, 3)
    np.testing.assert_allclose(solution.loadings.loc[estimates["lval"], "O"], estimates["Est. Std"])


@pytest.mark.slow
def test_an_unfitted_model(prior):
    with pytest.raises(ValueError, match="not fitted"):
        fp.score(semopy.Model("f =~ S1 + S2 + S3"), prior)


def test_what_pruning_removes_is_named(demo, prior):
    with pytest.warns(fp.PriorimaxWarning, match="significant at 0.01: 1 of 3 factors.*C1"):
        found = explore_cfa_model(
            demo.responses[:30].convert_dtypes(), ret_desc=False, prior=prior, n_factors=3
        )
    assert len(found) == 2


@pytest.mark.slow
def test_every_setting_is_an_option(demo):
    data, texts = demo.responses[:200], demo.items["text"]
    coded = data.mask(np.random.default_rng(0).random(data.shape) < 0.1, -9)
    options = {"missing": -9, "rows": "pairwise", "correlation": "polychoric", "extraction": "ml"}
    options |= {"assisted": True, "centre": True, "oblique": True, "h": 0.7, "n_factors": 3}
    with pytest.warns(fp.PriorimaxWarning, match="The wording had a weight of"):
        distances = find_latents(coded, prior=texts, **options)[1]
    expected = fp.extraction.correlate(coded.where(coded > 0), "polychoric", "pairwise").matrix
    np.testing.assert_allclose(distances, 1 - expected.abs())
    description = explore_cfa_model(coded, prior=texts, rotation="priorimax_simple", **options)
    assert description.count("=~") == 3
    with pytest.raises(ValueError, match="Did you mean 'oblique'"):
        find_latents(data, obliqe=True)
    with pytest.raises(ValueError, match="own search cannot take the missing answers in S1"):
        explore_cfa_model(coded.where(coded > 0))
    with pytest.raises(ValueError, match="apply to item texts"):
        find_latents(data, prior=fp.priors.from_texts(texts), centre=True)


def test_a_target_rotation_to_the_key(demo):
    key = demo.items["scale"]
    latents = find_latents(demo.responses, rotation="target", oblique=True, key=key)[0]
    assert [key[items].nunique() for items in latents.values()] == [1, 1, 1]


def test_worded_answers(demo):
    words = ["nope", "meh", "so-so", "yep", "totally"]
    data = demo.responses.map(lambda answer: words[int(answer) - 1])
    expected = explore_cfa_model(demo.responses, n_factors=3)
    assert explore_cfa_model(data, answers=words, n_factors=3) == expected
