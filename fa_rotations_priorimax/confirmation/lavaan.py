"""A confirmatory model in lavaan's syntax."""

from __future__ import annotations

import re

import pandas as pd

_CLEAR = 0.4  # A loading that is safe to set a factor's unit by.
_PLAIN = re.compile(r"[A-Za-z][A-Za-z0-9_.]{0,30}")
# R's reserved words, lavaan's modifiers, and the column of groups.
_RESERVED = """if else repeat while function for in next break TRUE FALSE NULL Inf NaN NA
NA_integer_ NA_real_ NA_character_ NA_complex_ c start label equal efa lower upper prior rv group
level block"""


def lavaan_names(model: pd.Series) -> pd.DataFrame:
    """Return each item's and each factor's ``name``, its ``kind``, and its name for ``lavaan``.

    A name that lavaan could take for syntax is replaced by a numbered one.
    """
    own = [("item", name) for name in model.index] + [("factor", name) for name in model.unique()]
    taken, wanted, rows = set(_RESERVED.split()), {str(name) for _, name in own}, []
    for place, (kind, name) in enumerate(own, 1):
        safe = str(name)
        if not _PLAIN.fullmatch(safe) or safe in taken:
            safe = f"{kind}{place if kind == 'item' else place - len(model)}"
            while safe in wanted:
                safe += "_"
        taken.add(safe)
        rows.append((name, kind, safe))
    return pd.DataFrame(rows, columns=["name", "kind", "lavaan"])


def lavaan_syntax(model: pd.Series, loadings: pd.Series) -> str:
    """Return the model, with each factor's marker first, which gives the factor its direction.

    The marker has the largest positive loading. If that is weak and a negative one is larger, that
    one is the marker, and is fixed at −1.
    """
    names = lavaan_names(model)["lavaan"].to_numpy()
    items, lines = pd.Series(names[: len(model)], model.index), []
    for scale, name in zip(model.unique(), names[len(model) :], strict=True):
        # Names settle a tie, so that the order of the items does not.
        own = loadings[model == scale].round(4)
        by_name = own.loc[sorted(own.index, key=str)]
        is_positive = own.max() >= min(_CLEAR, -own.min())
        marker = by_name.idxmax() if is_positive else by_name.idxmin()
        terms = " + ".join([items[marker], *items[own.index.drop(marker)]])
        lines.append(f"{name} =~ {'' if is_positive else '-1*'}{terms}")
    return "\n".join(lines)
