"""A confirmatory model in lavaan's syntax."""

from __future__ import annotations

import re

import pandas as pd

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
    """Return the model. lavaan points a factor as its first item does, so that loads positively."""
    names = lavaan_names(model)["lavaan"].to_numpy()
    items, lines = pd.Series(names[: len(model)], model.index), []
    for scale, name in zip(model.unique(), names[len(model) :], strict=True):
        own = loadings[model == scale]
        marker = (own >= own.max() / 2).idxmax()
        lines.append(f"{name} =~ {' + '.join([items[marker], *items[own.index.drop(marker)]])}")
    return "\n".join(lines)
