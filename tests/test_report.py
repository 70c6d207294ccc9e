"""The folder that ``--out`` writes: its tables, its page and its Word file."""

import os
import shutil
import subprocess
from html.parser import HTMLParser

import docx
import numpy as np
import pandas as pd
import pytest

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.files.stored.ranking_file import read_ranking
from fa_rotations_priorimax.files.surveys.items_file import read_items
from fa_rotations_priorimax.simulation import draw_data, draw_loadings

ROTATE = "rotate responses.csv --items items.csv"
HOSTILE = '=cmd|"x" <script>document.title="run"</script> $\\frac$ {{7*7}}'


@pytest.fixture
def report(cli, folder, demo):
    """An oblique analysis, in which one item has a hostile name and text."""
    items = demo.items.rename({"S1": "@<i>S1"})
    items.iloc[0, 0] = HOSTILE
    items.to_csv("items.csv")
    demo.responses.rename(columns={"S1": "@<i>S1"}).to_csv("responses.csv", index=False)
    return cli(f"{ROTATE} --oblique --correlation polychoric --out out --json").json


@pytest.mark.slow
def test_the_tables_read_back(report, cli, folder):
    (row,) = cli("rank out/loadings.csv out/loadings_phi.csv --prior out/prior.csv --json").json
    assert row["omega"] == pytest.approx(report["omega"], abs=1e-12)
    assert read_ranking("out/ranking.csv").loc["priorimax", "omega"] == report["omega"]
    assert read_items("out/items_used.csv").loc["@<i>S1", "text"] == HOSTILE
    assert list(pd.read_csv("out/items_used.csv").iloc[0, :2]) == ["'@<i>S1", f"'{HOSTILE}"]
    assert fp.plugin.as_solution("out/loadings.csv").method == "priorimax"
    (folder / "out/loadings_phi.csv").unlink()
    assert "phi" in cli("rank out/loadings.csv --prior out/prior.csv").err


@pytest.mark.slow
def test_the_page_is_self_contained_and_keeps_text_as_text(report, folder, cli):
    class Page(HTMLParser):
        def handle_starttag(self, tag, attrs):
            tags.append(tag)
            sources.extend(value for name, value in attrs if name in ("src", "href"))
            ids.extend(f"#{value}" for name, value in attrs if name == "id")

        def handle_data(self, data):
            texts.append(data)

    tags, sources, texts, ids = [], [], [], []
    Page().feed((folder / "out/report.html").read_text("utf-8"))
    assert not {"script", "i"} & set(tags)
    assert [source[:14] for source in sources] == [*ids, *["data:image/png"] * 4]
    assert {HOSTILE, "use 0.2.1", np.__version__} <= {text.strip() for text in texts}
    assert "--overwrite" in cli(f"{ROTATE} --out out").err
    assert cli(f"{ROTATE} --out out --overwrite").status == 0


@pytest.mark.slow
def test_the_page_in_a_browser(report, folder):
    browser = shutil.which("chromium") or pytest.skip("needs Chromium on PATH")
    flags = "--headless --no-first-run --disable-gpu --disable-quic --disable-background-networking"
    flags += " --disable-component-update --disable-sync --dump-dom"
    flags += " --no-sandbox" * (getattr(os, "geteuid", int)() == 0)
    page = (folder / "out/report.html").as_uri()
    command = [browser, *flags.split(), f"--user-data-dir={folder / 'profile'}", page]
    dom = subprocess.run(command, capture_output=True, text=True, timeout=120).stdout
    assert "<title>Factor rotation report: priorimax</title>" in dom
    assert "&lt;script&gt;" in dom


@pytest.mark.slow
def test_the_word_file_has_the_numbers_and_keeps_text_as_text(report):
    document = docx.Document("out/report.docx")
    loadings, phi, *_ = ([[c.text for c in row.cells] for row in t.rows] for t in document.tables)
    row = next(row for row in loadings if row[0] == f"@<i>S1. {HOSTILE}")
    expected = [*report["loadings"]["@<i>S1"], report["communalities"]["@<i>S1"]]
    assert [float(cell.replace("−", "-")) for cell in row[1:]] == pytest.approx(expected, abs=0.005)
    assert phi[2][1] == f"{report['phi'][1][0]:.2f}".lstrip("0")
    assert report["methods"] in [paragraph.text for paragraph in document.paragraphs]
    first = document.tables[0].rows[1].cells
    assert [cell.paragraphs[0].runs[0].bold for cell in first[1:4]] == [True, None, None]


@pytest.mark.slow
def test_many_factors_and_odd_characters_fit_the_word_file(tmp_path):
    rng = np.random.default_rng(0)
    data = pd.DataFrame(draw_data(rng, *draw_loadings(rng, n_items=44, n_factors=11), 400))
    data.columns = [f"q{k}\x07" for k in range(44)]
    page = fp.report.save(fp.analyse(data, n_factors=11), tmp_path)
    tables = docx.Document(tmp_path / "report.docx").tables
    assert [len(table.columns) for table in tables] == [9, 6, 8, 5, 4, 4, 2, 6, 4]
    assert "do not fit on paper" in page.read_text("utf-8")


@pytest.mark.slow
def test_scores_keep_the_rows_order_and_names_stay_text(demo, tmp_path):
    data = demo.responses.set_axis([f"=p{k}" for k in range(600, 0, -1)]).astype(float)
    data.iloc[5] = np.nan
    analysis = fp.analyse(data, demo.items, n_permutations=0, n_resamples=5)
    fp.report.save(analysis, tmp_path)
    stored = pd.read_csv(tmp_path / "scores.csv", index_col=0)
    assert list(stored.index) == [f"'{name}" for name in data.index]
    np.testing.assert_allclose(stored, analysis.scores, atol=1e-6)
    assert len(pd.read_csv(tmp_path / "intervals.csv")) == 54
    again = fp.plugin.as_solution(tmp_path / "loadings.csv")
    np.testing.assert_allclose(again.structure, analysis.solution.structure)


@pytest.mark.slow
def test_overwriting_leaves_no_stale_table_and_spares_the_users_own(demo, tmp_path):
    fp.report.save(fp.analyse(demo.responses, demo.items, n_permutations=0), tmp_path)
    bare = fp.analyse(demo.responses.corr(), n_factors=3)
    fp.report.save(bare, tmp_path, overwrite=True)
    assert not {"scores.csv", "ranking.csv", "prior.csv"} & set(os.listdir(tmp_path))
    for name in ("report.docx", "scores.csv"):
        (tmp_path / name).write_text("mine")
        with pytest.raises(ValueError, match=f"{name}.*not from an earlier analysis"):
            fp.report.save(bare, tmp_path, overwrite=True)
        assert (tmp_path / name).read_text() == "mine"


@pytest.mark.slow
def test_an_export_runs_alone_and_shows_each_question_once_in_a_table(cli, folder):
    cli("demo --export export.csv")
    run = cli("analyse export.csv --out out")
    assert (
        run.out.partition("Loadings after")[2]
        .partition("\n\n")[0]
        .count("I phone my friends just to talk.")
        == 1
    )
    assert "F1 (“I wake up rested after a night's sleep.”)" in run.out
    stubs = [row.cells[0].text for row in docx.Document("out/report.docx").tables[0].rows]
    assert "I phone my friends just to talk." in stubs
