"""How well `priorimax items` does on real questionnaires, with each encoder."""

from functools import partial

import numpy as np
import pandas as pd

import fa_rotations_priorimax as fp

from . import changes
from .checking import SETS, shares
from .measure import show

NOT_ENGLISH = "PID5BF_plus_de"


def _rows(encoder, aside, rng):
    vet = partial(fp.vet_items, encoder=encoder)

    def with_draft(source, text):
        return vet(pd.concat([source.items, pd.DataFrame({"text": [str(text)]}, ["draft"])]))

    names = [name for name in changes.names(aside) if (encoder, name) != ("mpnet", NOT_ENGLISH)]
    for source in map(changes.questionnaire, names):
        items = vet(source.items).items
        control = vet(source.items.assign(text=rng.permutation(source.items["text"]))).items
        right = items["nearest_scale"] == items["scale"]
        for kind, values in {
            "nearest scale is the published one": right,
            "where it is clear": right[items["clarity"] == "clear"],
            "where it is unclear": right[items["clarity"] == "unclear"],
            "with shuffled texts": control["nearest_scale"] == control["scale"],
            "published items said to fit no scale": items["fits_no_scale"],
            "published items in doubt for any reason": items["concern"].notna(),
            "unrelated drafts said to fit no scale": [
                with_draft(source, text).items["fits_no_scale"].iloc[-1]
                for text in rng.choice(changes.unrelated(), 4)
            ],
        }.items():
            yield from ((kind, value) for value in values)
    for source, item, kind, text in changes.written(aside):
        if kind == "paraphrase" and source.name in names:
            pairs = with_draft(source, text).duplicates
            found = ((pairs["first"] == item) & (pairs["second"] == "draft")).any()
            yield "paraphrases called near-duplicates", found


def pools():
    """what `priorimax items` gets right; mpnet is not given the one German questionnaire"""
    for encoder in ("mpnet", "multilingual", "use"):
        rng = np.random.default_rng(0)
        rows = [
            (kind, title, value)
            for title, aside in SETS.items()
            for kind, value in _rows(encoder, aside, rng)
        ]
        together = pd.DataFrame(rows).groupby(0)[2].mean().map("{:.1%}".format)
        print(f"\n{encoder}\n")
        show(shares(rows).assign(together=together))


PARTS = (pools,)
