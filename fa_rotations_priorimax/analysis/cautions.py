"""What deserves a second look in an analysis."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from .. import __version__
from ..core.errors import listing
from ..core.spelling import spelled
from ..extraction.assisted import SMALL_SAMPLE
from ..scoring.compare import key_table
from . import direction, factor_numbers, people, reading, refinements
from .estimates import Estimates
from .findings import close_call, coefficients, count, opinions, sample_size, suggested
from .naming import SALIENT, item_list, salient_loadings

# The usual rules of thumb. None is a test, so each only asks for a second look.
_LEAST_KMO = 0.6
_LEAST_MSA = 0.5
_LEAST_ALPHA = 0.7
_LEAST_USEFUL_ALPHA = 0.4
_MOST_ALPHA_GAP = 0.05
_LEAST_TLI = 0.9
_MOST_RMSEA = 0.08
_LEAST_ITEMS = 3
_SIGNIFICANT = 0.05


def attention(analysis: Estimates) -> list[str]:
    """Return what deserves a second look."""
    parts = (
        _on_release,
        _on_matrix,
        _on_factors,
        factor_numbers.cautions,
        _on_reading,
        _on_items,
        _on_fit,
        _on_reliability,
        _on_wording,
        _on_small_sample,
        refinements.cautions,
    )
    return [*(point for part in parts for point in part(analysis)), *analysis.advice]


def _on_release(analysis: Estimates) -> Iterator[str]:
    if analysis.version != __version__:
        yield (
            f"Release {analysis.version} computed these numbers, but the sentences describe what "
            f"release {__version__} does. Run the analysis again before you report it."
        )


def _on_matrix(analysis: Estimates) -> Iterator[str]:
    noun = analysis.solution.noun
    if analysis.correlations.is_given_polychoric:
        yield (
            "Parallel analysis was left out. Without the responses behind a polychoric matrix it "
            f"finds too many {noun}s, because chance depends on the items' categories. Give the "
            "responses if you can."
        )
    elif analysis.study.is_correlation and not analysis.settings.correlation_declared:
        yield (
            "The matrix was taken to hold Pearson correlations. If they are polychoric or "
            f"tetrachoric, parallel analysis finds too many {noun}s, the fit looks worse than it "
            "is, and α is ordinal α. Say which they are, with --correlation pearson or "
            "--correlation polychoric (correlation in Python)."
        )


def _on_factors(analysis: Estimates) -> Iterator[str]:
    key, numbers = analysis.instrument.key, set(suggested(analysis).values())
    solution, n_factors = analysis.solution, len(analysis.labels)
    if key is not None and numbers - {key.nunique()}:
        yield (
            f"{opinions(analysis)} That disagrees with the key, which has "
            f"{count(key.nunique(), 'scale')}. Compare the solutions before you settle on one."
        )
    elif numbers - {n_factors}:
        yield f"{opinions(analysis)} This solution has {n_factors}, so compare the others too."
    if doubt := close_call(analysis):
        yield doubt
    salient = salient_loadings(solution).sum()
    if len(thin := salient.index[salient < _LEAST_ITEMS]):
        yield (
            f"Fewer than {_LEAST_ITEMS} items load {SALIENT:.2f} or more on {listing(thin)}. Such "
            f"a {solution.noun} seldom appears again in a new sample."
        )
    is_quartimin = solution.options.get("kappa") in (0, "quartimax")
    if solution.method in ("equamax_obl", "cf_obl") and n_factors > 1 and not is_quartimin:
        yield (
            f"{solution.method} keeps the {solution.noun}s apart, and so understates their "
            f"correlations. To report those, use {spelled('rotation', 'promax_equamax')}."
        )


def _on_reading(analysis: Estimates) -> Iterator[str]:
    yield from direction.doubts(analysis.directions, analysis.study)
    yield from reading.doubts_on_ends(replace(analysis.study, table=analysis.every_row.table))
    yield from people.cautions(analysis.every_row)


def _on_items(analysis: Estimates) -> Iterator[str]:
    solution, key, helped = analysis.solution, analysis.instrument.key, analysis.assistance
    noun = solution.noun
    # Assistance shrinks real cross-loadings, so the data alone must show them.
    salient = salient_loadings(helped.unassisted if helped else solution).sum(axis=1)
    alone = " in the unassisted solution" if helped and helped.weight else ""
    groups = {
        f"with no loading of {SALIENT:.2f} or more{alone}": salient == 0,
        f"with loadings of {SALIENT:.2f} or more on several {noun}s{alone}": salient > 1,
        f"with a sampling adequacy below {_LEAST_MSA:.2f}": analysis.items["msa"] < _LEAST_MSA,
    }
    if key is not None:
        table = key_table(solution, key)
        has_factor = table["scale_factor"].notna()
        if len(solution.to_frame().columns) == 1 < key.nunique():
            yield f"The key's {key.nunique()} scales share the one {noun}."
        elif not has_factor.all():
            scales = listing(table["scale"][~has_factor].unique())
            yield f"There are fewer {noun}s than scales, and none is left for {scales}."
        elsewhere = has_factor & ~table["agrees"]
        groups = {f"loading most on a {noun} other than the scale's": elsewhere, **groups}
    for description, chosen in groups.items():
        if chosen.any():
            items = f"{item_list(chosen.index[chosen])}.".replace(".”.", ".”")
            yield f"{count(chosen.sum(), 'item')} {description}: {items}"


def _on_fit(analysis: Estimates) -> Iterator[str]:
    fit = analysis.model_fit
    if analysis.adequacy.kmo < _LEAST_KMO:
        yield f"KMO is only {analysis.adequacy.kmo:.2f}, so the items share little variance."
    poor = []
    if fit.rmsea > _MOST_RMSEA:
        poor.append(f"RMSEA is {fit.rmsea:.3f} (above {_MOST_RMSEA})")
    if fit.tli < _LEAST_TLI:
        poor.append(f"TLI is {fit.tli:.3f} (below {_LEAST_TLI})")
    if poor and not fit.notes:
        yield f"The fit falls short of the usual standard: {' and '.join(poor)}."


def _on_reliability(analysis: Estimates) -> Iterator[str]:
    table, (column, name) = analysis.reliability, next(iter(coefficients(analysis).items()))
    if len(low := table[column][table[column].round(2) < _LEAST_ALPHA]):
        scales = listing(f"{scale} ({alpha:.2f})" for scale, alpha in low.items())
        yield f"{name[0].upper()}{name[1:]} is below {_LEAST_ALPHA:.2f} for {scales}."
        if analysis.instrument.key is None and analysis.instrument.reverse is not None:
            yield (
                f"With no key, each {analysis.solution.noun}'s items were summed as one scale, as "
                "their marks say. If one joins two opposite scales, that sum and its reliability "
                "mean nothing. Give the items file a column scale."
            )
    even = table["alpha_standardised"].where(lambda alpha: alpha > _LEAST_USEFUL_ALPHA)
    if len(uneven := even[(even - table["alpha"]).abs() > _MOST_ALPHA_GAP]):
        scales = listing(f"{alpha:.2f} for {scale}" for scale, alpha in uneven.items())
        yield (
            f"The items of {listing(uneven.index)} differ in spread, so some weigh more in the "
            "raw sum, which α and McDonald's coefficient both describe. If the items were "
            f"standardised first, α would be {scales}."
        )


def _on_wording(analysis: Estimates) -> Iterator[str]:
    test, helped = analysis.test, analysis.assistance
    noun = analysis.solution.noun
    if test and test.pvalue > _SIGNIFICANT >= 1 / (1 + len(test.null)):
        yield "The loadings agree with the prior no better than they would with shuffled items."
    if helped and helped.weight:
        allowed = " Its p-value allows for that by repeating the extraction." if test else ""
        yield (
            "The prior helped to make these loadings, so ω overstates their agreement with it."
            f"{allowed} Fit and reliability come from the data alone."
        )
        yield (
            "Assisted loadings look cleaner than the data alone would make them. Judge "
            f"cross-loadings and {noun} correlations on the unassisted solution."
        )
        if len(hidden := helped.hidden):
            cells = (
                f"{item_list([item])} on {factor} ({plain:.2f} unassisted, {ours:.2f} assisted)"
                for item, factor, plain, ours in hidden.itertuples(name=None)
            )
            yield (
                f"Assistance hid {count(len(hidden), 'cross-loading')} of {SALIENT:.2f} or more: "
                f"{listing(cells, len(hidden))}."
            )


def _on_small_sample(analysis: Estimates) -> Iterator[str]:
    n, instrument = analysis.correlations.n_observations, analysis.instrument
    # Parallel analysis finds too few factors in a small sample, and often only one.
    is_open = instrument.key is None and analysis.settings.n_factors is None
    if (
        not n
        or n > SMALL_SAMPLE
        or analysis.assistance
        or not (is_open or len(analysis.labels) > 1)
    ):
        return
    fewest = " for some pairs of items" if n != sample_size(analysis) else ""
    needs = "" if instrument.prior is not None else ", if you give the item texts"
    finds_none = 0 in (analysis.dimensions.close_call or ())  # Coherence then stops the analysis.
    remedy = (
        'With no key, --factors coherence --assisted (factors="coherence", assisted=True) finds '
        "the scales best"
        if is_open and not finds_none
        else "Wording-assisted extraction (--assisted, or assisted=True) can steady them"
    )
    yield (
        f"With {n} respondents{fewest}, items can land on the wrong {analysis.solution.noun} by "
        f"chance. {remedy}{needs}."
    )
