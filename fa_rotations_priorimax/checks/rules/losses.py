"""The rules that a questionnaire must not lose its items, or its respondents, unnoticed."""

from __future__ import annotations

from ...core.errors import listing
from ...core.labels import name_identity
from ..state.baseline import KNOWS_ANSWERS, UPDATE
from ..state.context import Context
from ..state.renaming import by_column
from .declaration import MOST_NAMED, Finding, item_rule

_WORTH_A_WARNING, _THINNED = 0.1, 0.8


# To drop one item is an everyday decision.
@item_rule("max_lost_items", default=1, fails_from=KNOWS_ANSWERS)
def max_lost_items(context: Context) -> Finding:
    """Items of the baseline that are gone, and that the scale file does not drop."""
    change = context.comparison
    then, now = change.then.items, change.now.items
    dropped = set(map(name_identity, change.measurement.dropped if change.measurement else ()))
    lost = [name for name in then if name not in now and name_identity(name) not in dropped]
    words = f"{len(lost)} {'item' if len(lost) == 1 else 'items'} of the baseline "
    words += "is gone" if len(lost) == 1 else "are gone"
    if not lost:
        return Finding(0, words)
    left = {item.scale for name, item in then.items() if name in now}
    scales = [
        scale for scale in dict.fromkeys(then[n].scale for n in lost) if scale and scale not in left
    ]
    whole = f", and so all of {listing(scales)}" if scales else ""
    # Only an old baseline has not followed these already.
    renamed = [
        f"{new} has the answers of {old}" for old, new in by_column(change.then, change.now).items()
    ]
    followed = f" But {listing(renamed)}, so compare their wording." if renamed else ""
    sentence = (
        f"The questionnaire has lost {listing(lost, 30)}{whole}.{followed} If a merge or an edit "
        f"cut the items file short, restore it. If you meant this, run {UPDATE}."
    )
    return Finding(len(lost), words, lost.copy, [sentence], warnings=[sentence])


@item_rule("max_lost_rows", default=0.6, kind=float, fails_from=KNOWS_ANSWERS)
def max_lost_rows(context: Context) -> Finding:
    """The share by which the usable rows have shrunk since the baseline."""
    change = context.comparison
    before, after = change.then.sample_size, change.now.sample_size
    if not (before and after):
        return Finding(0, "no rows are known to be lost")
    known = [n for n in change.shared if n in change.then.answers and n in change.now.answers]
    kept = {name: change.now.answers[name].n / change.then.answers[name].n for name in known}
    share, most = max(0, 1 - min([after / before, *kept.values()])), max(kept.values(), default=0)
    thinned = sorted((name for name in kept if kept[name] < _THINNED * most), key=kept.__getitem__)
    if thinned:
        counts = (f"{name} ({change.now.answers[name].n:,})" for name in thinned)
        sentence = (
            f"Far fewer answer these items than the others: {listing(counts, MOST_NAMED)}. Look "
            f"for a column that is blank in some rows. If that is right, run {UPDATE}."
        )
    else:
        sentence = (
            f"The responses have shrunk from {before:,} usable rows to {after:,}, so every rule on "
            "the data sees less. Look for a file that was cut short or filtered. To accept a new "
            f"sample, run {UPDATE}."
        )
    warnings = [sentence] if thinned or share > _WORTH_A_WARNING else []
    words = f"a share of {share:.2f} of the rows is lost"
    return Finding(share, words, thinned[:MOST_NAMED].copy, [sentence], warnings=warnings)
