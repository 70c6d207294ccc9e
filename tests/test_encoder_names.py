"""Wherever ω is shown, its encoder is named."""

import html
import pickle
import re
import shlex
from pathlib import Path
from xml.etree import ElementTree

import docx
import pytest
from matplotlib.figure import Figure

import fa_rotations_priorimax as fp

MPNET, USE = "by the encoder all-mpnet-base-v2", "by the encoder use 0.2.1"
ANALYSE = "analyse responses.csv --items items.csv --permutations 9 --out a"


def figures(text):
    """Return the lines that give a value of ω."""
    lines = [
        line for line in text.splitlines() if re.search(r"(?i)(ω|omega)[ =a-z]{1,5}0?\.\d", line)
    ]
    assert lines
    return lines


@pytest.mark.slow
def test_a_report(cli, folder, monkeypatch):
    monkeypatch.setattr(
        "fa_rotations_priorimax.report.terminal.wrapped", lambda p, b="": "\n".join(p)
    )
    printed = cli(f"{ANALYSE} --bootstrap 2").out
    page = html.unescape(Path("a/report.html").read_text("utf-8"))
    word = "\n".join(p.text for p in docx.Document("a/report.docx").paragraphs)
    for text in (printed, page, word):
        assert [line for line in figures(text) if MPNET not in line] == []
    assert f"Omega is agreement with the wording, {MPNET}." in printed
    assert MPNET in fp.plots.isoquant("a/ranking.csv", ax=Figure().subplots()).get_xlabel()
    assert f"Omega is agreement with the wording, {USE}." in cli("demo").out


@pytest.mark.slow
@pytest.mark.parametrize(
    ("of_report", "of_rank", "cause"),
    [
        ("", "--items items.csv", "the prior"),
        ("--drop S1 --centre", "--items items.csv --encoder mpnet", "the prior"),
        ("--drop S1", "--items items.csv --correlations responses.csv", "the prior"),
        ("--tau-weight 0.3 --rotation none", "--prior a/prior.csv", "the weight of tau"),
    ],
)
def test_rank_says_how_to_get_a_reports_omega(of_report, of_rank, cause, cli, folder):
    reported = cli(f"{ANALYSE} {of_report} --json").json
    run = cli(f"rank a/loadings.csv {of_rank} --json")
    said = " ".join(run.err.split())
    assert f"omega {reported['omega']:.4f} in its report, {MPNET}" in said
    assert f"because {cause} differs" in said
    advice = shlex.split(re.search("give (--prior .*), and no --items", said)[1])
    kept = re.search("--correlations .*|$", of_rank)[0]
    run = cli(f"rank a/loadings.csv --json {kept}", *advice)
    assert run.json[0]["omega"] == pytest.approx(reported["omega"], abs=1e-12)
    assert (run.json[0]["encoder"], "its report" in run.err) == (reported["encoder"], False)


@pytest.mark.slow
def test_rank_blames_no_prior_wrongly(cli, folder):
    cli(ANALYSE)
    for flags in ("--items items.csv --encoder mpnet", "--prior a/prior.csv --orthogonal"):
        run = cli(f"rank a/loadings.csv {flags}")
        assert (MPNET in run.out, "its report" in run.err) == (True, False)
    Path("a/prior.csv").unlink()
    run = cli("rank a/loadings.csv --items items.csv")
    assert (run.status, USE in run.out, run.err) == (0, True, "")


@pytest.mark.slow
def test_the_check(cli, folder):
    scale = "[scales.s]\nresponses = 'responses.csv'\nitems = 'items.csv'\nrotation = 'varimax'\n"
    scale += "min_omega = 0.99\nmax_omega_drop = 0.01\nmax_p = 0.05\npermutations = 39\n"
    Path("scale.toml").write_text(scale)
    assert USE in cli("check --update-baseline").out
    Path("scale.toml").write_text(scale + "encoder = 'mpnet'")
    now, then = figures(cli("check --update-baseline").out)
    assert (MPNET in now, USE in then) == (True, True)
    printed = cli("check --junit j.xml --markdown m.md").out
    junit = "\n".join(ElementTree.parse("j.xml").getroot().itertext())
    for text, count in ((printed, 2), (Path("m.md").read_text("utf-8"), 4), (junit, 3)):
        assert [MPNET in line for line in figures(text)] == [True] * count
    assert "all-mpnet-base-v2 (revision" in cli("check --json").json["scales"][0]["encoder"]


@pytest.mark.slow
def test_results_in_python(demo, unrotated):
    texts, key = demo.items["text"], fp.priors.from_groups(demo.items["scale"])
    solution = fp.rotate(unrotated, "varimax")
    for prior, named in ((texts, True), (key, False)):
        score = pickle.loads(pickle.dumps(fp.score(solution, prior)))
        resampled = fp.bootstrap(demo.responses, 3, prior=prior, rotation="varimax", n_resamples=2)
        shown = [
            *map(repr, (score, resampled, fp.permutation_test(solution, prior, 3))),
            score._repr_html_(),
            resampled._repr_html_(),
            fp.rank([solution], prior).to_string(),
            fp.rank_rotations(demo.responses, prior, 3, methods=["varimax"]).to_string(),
            fp.plots.isoquant([solution], prior, Figure().subplots()).get_xlabel(),
            fp.plots.interpretability(solution, prior, Figure().subplots()).get_xlabel(),
        ]
        assert ["use 0.2.1" in text for text in shown] == [named] * len(shown)
    with pytest.raises(AssertionError, match=USE):
        fp.checks.assert_omega_at_least(solution, texts, 0.99)


def test_texts_in_a_list_still_follow_the_loadings(demo, unrotated, prior):
    numbered, texts = unrotated.set_axis([*range(4, 18), *range(4)]), list(demo.items["text"])
    test = fp.permutation_test(numbered, texts, 3, rotation=None)
    assert test.omega == pytest.approx(fp.score(unrotated, prior).omega)


@pytest.mark.slow
@pytest.mark.parametrize("options", [{}, {"assisted": True}, {"rotation": "none"}])
def test_the_parts_of_an_analysis(options, demo):
    analysis = fp.analyse(demo.responses, demo.items, n_permutations=2, n_resamples=2, **options)
    for part in (analysis, analysis.solution, analysis.test, analysis.bootstrap):
        assert "all-mpnet-base-v2" in repr(part)
