"""Vetting a pool of items by wording: vet_items and priorimax items."""

from pathlib import Path

import pandas as pd
import pytest

from fa_rotations_priorimax.analysis.pool import vet_items

DRAFTS = {
    "fine": ("I sleep badly when it is hot at night.", "sleep"),
    "unassigned": ("I invite my friends to dinner.", None),
    "misplaced": ("I put my papers back into their folders.", "company"),
    "stray": ("Copper conducts electricity.", "order"),
    "twin": ("I like to meet new people.", "company"),
}


@pytest.fixture
def pool(demo):
    drafts = pd.DataFrame(list(DRAFTS.values()), list(DRAFTS), ["text", "scale"])
    return pd.concat([demo.items, drafts]).rename_axis("item")


def test_each_kind_of_concern(pool):
    before, vetting = pool.copy(), vet_items(pool)
    items = vetting.items
    assert list(items.loc[["fine", "unassigned"], "nearest_scale"]) == ["sleep", "company"]
    assert not {"fine", "unassigned"} & set(vetting.concerns.index)
    assert "more like the scale order" in vetting.concerns["misplaced"]
    assert list(items.index[items["fits_no_scale"]]) == ["stray"]
    assert list(vetting.duplicates.iloc[0, :2]) == ["C2", "twin"]
    assert pool.equals(before)


def test_order_plays_no_part(pool):
    forwards, backwards = vet_items(pool).items, vet_items(pool[::-1]).items
    pd.testing.assert_frame_equal(forwards, backwards[::-1])


def test_texts_alone_have_no_nearest_scale(pool):
    vetting = vet_items(pool["text"])
    assert vetting.items["nearest_scale"].isna().all()
    assert {"stray", "twin"} <= set(vetting.concerns.index)
    with pytest.raises(ValueError, match="at least"):
        vet_items(pool[:2])


def test_the_command_fails_only_on_request(cli, folder, pool):
    pool.to_csv("pool.csv")
    run = cli("items pool.csv")
    assert (run.status, "stray fits no scale" in run.out, "%" in run.out) == (0, True, True)
    run = cli("items pool.csv --strict --json")
    assert (run.status, run.json["items"][-4]["scale"]) == (1, None)
    assert cli("items items.csv --strict").status == 0
    assert cli("items responses.csv").status == 2


@pytest.mark.slow
def test_files_are_written_once_and_text_stays_text(cli, folder, pool):
    pool.replace(DRAFTS["stray"][0], "=1+1 <b>$x^$</b>").to_csv("pool.csv")
    assert cli("items pool.csv --out vetted").status == 0
    assert Path("vetted/heatmap.png").read_bytes().startswith(b"\x89PNG")
    assert ",=1+1" not in Path("vetted/vetting.csv").read_text("utf-8")
    assert "--overwrite" in cli("items pool.csv --out vetted").err
    assert "<b>" not in vet_items(pool.replace(DRAFTS["stray"][0], "<b>x</b>"))._repr_html_()


@pytest.mark.slow
@pytest.mark.parametrize("encoder", ["use", "mpnet", "multilingual"])
def test_capitals_hide_no_duplicate(encoder, demo, hub_model):
    texts = demo.items["text"]
    copies = {"S1": texts["S1"].upper(), "O1": texts["O1"].title(), "C1": texts["C1"].swapcase()}
    copies["C2"] = "I LIKE TO MEET NEW PEOPLE!"
    pool = {**texts, **{f"{name} again": text for name, text in copies.items()}}
    with pytest.warns(match="repeated"):
        vetting = vet_items(pool, encoder if encoder == "use" else hub_model(encoder))
    pairs = set(zip(vetting.duplicates["first"], vetting.duplicates["second"], strict=True))
    assert pairs >= {(name, f"{name} again") for name in copies}
    assert list(vetting.items["text"]) == list(pool.values())
