"""The table items_used.csv, which the user edits to settle a doubt and passes back as the items."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence

import pandas as pd

from ...core.labels import name_identity
from .doubts import DoubtfulColumn
from .questions import Question
from .vocabulary import is_code


def editable_items(
    items: pd.DataFrame,
    places: Mapping[str, int],
    doubts: Mapping[int, DoubtfulColumn],
    questions: Sequence[Question],
) -> pd.DataFrame:
    """Return the items under names that find their columns again, with any doubtful columns.

    If there are doubts, the columns ``use_as_item`` and ``doubt`` say what was taken, and why
    it is doubtful.
    """
    asked = Counter(name_identity(question.text) for question in questions)
    names = {}
    for item, k in places.items():
        # A row of a grid is found by its wording, unless that is a code or another grid has it too.
        is_vague = item == questions[k].text and (asked[name_identity(item)] > 1 or is_code(item))
        names[k] = questions[k].heading if is_vague else item
    table = items.set_axis(list(names))
    if doubts:
        order = sorted({*names, *doubts})
        table = table.reindex(order)
        if "text" in table:
            table["text"] = table["text"].fillna(pd.Series({k: questions[k].text for k in doubts}))
        table["use_as_item"] = ["yes" if k in names else "no" for k in order]
        table["doubt"] = [doubts[k].reason if k in doubts else "" for k in order]
    return table.rename(lambda k: names.get(k, questions[k].heading)).rename_axis("item")
