"""An analysis in plain sentences: what was done, and what was found."""

from __future__ import annotations

from ..core.encoder_names import by_encoder
from ..core.errors import listing
from ..core.presets import find_preset
from ..core.pvalues import p_value
from ..extraction.estimators import method_name
from ..inference import PermutationResult
from ..scoring.compare import key_table
from .estimates import Estimates
from .naming import item_list, span
from .people import respondents
from .reading import ends_sentences
from .refinements import splitting

CAVEAT = (
    "ω measures agreement with this prior, and is not McDonald's reliability coefficient. "
    "Priorimax maximises it, so a higher ω does not by itself mean a better solution."
)
_EXTRACTIONS = {
    "minres": "MinRes",
    "ml": "maximum likelihood",
    "pa": "principal axes",
    "pca": "principal component analysis",
}


def count(number: int, noun: str) -> str:
    """Return "1 item" or "2 items"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def significance(test: PermutationResult) -> str:
    """Return a test's p-value, and say so if its permutations allow no smaller one."""
    permutations = count(len(test.null), "permutation")
    if test.pvalue > 1.5 / (1 + len(test.null)):
        return f"{p_value(test.pvalue)} in {permutations}"
    return f"{p_value(test.pvalue)}, the least that {permutations} can give"


def sample_size(analysis: Estimates) -> int | None:
    """Return how many people's answers were used. Pairwise, that is more than any one pair has."""
    if analysis.correlations.rows == "pairwise" and not analysis.study.is_correlation:
        return int((analysis.study.table.count(axis=1) > 1).sum())
    return analysis.correlations.n_observations


def extraction_name(analysis: Estimates) -> str:
    """Name the extraction in a few words."""
    return _EXTRACTIONS[method_name(analysis.settings.extraction)]


def coefficients(analysis: Estimates) -> dict[str, str]:
    """Name the coefficients of reliability that these data allow, by their columns.

    Only the α of the raw answers is called Cronbach's.
    """
    correlations, names = analysis.correlations, {}
    if correlations.n_rows is not None:
        names = {"alpha": "Cronbach's α", "mcdonald": "McDonald's coefficient"}
    elif not correlations.is_given_polychoric:
        names = {"alpha": "standardised α", "mcdonald": "standardised McDonald's coefficient"}
    if "alpha_ordinal" in analysis.reliability:
        names |= {
            "alpha_ordinal": "ordinal α",
            "mcdonald_ordinal": "ordinal McDonald's coefficient",
        }
    return names


def facts(analysis: Estimates) -> list[str]:
    """Return what was analysed and how, a sentence or two each."""
    n_items, n_factors = analysis.solution.pattern.shape
    instrument, search, noun = analysis.instrument, analysis.solution.search, analysis.solution.noun
    lines = [
        *analysis.study.notes,
        *ends_sentences(analysis.study),
        *splitting(analysis),
        analysis.correlations.describe(),
        analysis.adequacy.describe(),
        f"Items: {n_items}. {noun.title()}s: {n_factors} ({analysis.factors_from}), extracted by "
        f"{extraction_name(analysis)}. {opinions(analysis)}".strip(),
    ]
    if preset := find_preset(analysis.settings.preset):
        above_one = count(int((analysis.dimensions.eigenvalues > 1).sum()), noun)
        lines.append(
            f"The extraction and the rotation follow {preset.program}. Unless told otherwise, that "
            f"program keeps the {above_one} with an eigenvalue above 1, so ask both for one number."
        )
    if (who := analysis.study.respondents) and who.ids is not None:
        others = f" To take {listing(who.other_ids)} instead, use --id (id in Python)."
        lines.append(f"The respondents' IDs are from {who.ids.name}.{others * bool(who.other_ids)}")
    if instrument.prior is None:
        lines.append("Prior: none, as there are no item texts.")
    else:
        encoder = instrument.encoder
        lines.append(f"Prior: item texts, encoder {encoder}." if encoder else "Prior: as given.")
    if search and search.n_starts:
        shared = 0 < search.prior_weight < 1
        weight = f"; the prior's weight is {search.prior_weight:.2f}" if shared else ""
        lines.append(
            f"The search {'converged' if search.converged else 'did not converge'}; "
            f"{search.n_starts_at_best} of {search.n_starts} starts reached the best{weight}."
            + ("" if search.settled else " The rotation is not settled.")
        )
    return lines


def suggested(analysis: Estimates) -> dict[str, int]:
    """Return the number of factors by each criterion that has one."""
    found = {"parallel analysis": analysis.dimensions.parallel, "MAP": analysis.dimensions.map}
    return {name: number for name, number in found.items() if number is not None}


def opinions(analysis: Estimates) -> str:
    """Say how many factors each criterion suggests."""
    noun = analysis.solution.noun
    sentence = ", and ".join(
        f"{n} suggests {count(k, noun)}" for n, k in suggested(analysis).items()
    )
    return sentence and f"{sentence[0].upper()}{sentence[1:]}."


def close_call(analysis: Estimates) -> str:
    """Say that parallel analysis could easily have gone another way, if it could."""
    found = analysis.dimensions
    if found.close_call is None or found.chance is None or found.parallel is None:
        return ""
    fewest, most = found.close_call
    place = fewest if fewest < found.parallel else found.parallel
    others = " or ".join(str(k) for k in (fewest, most) if k != found.parallel)
    return (
        f"Parallel analysis was a close call: eigenvalue {place + 1} is "
        f"{found.eigenvalues[place]:.3f}, against {found.chance[place]:.3f} by chance, and a "
        f"slightly different criterion would give {others} in place of {found.parallel}."
    )


def summary(analysis: Estimates) -> list[str]:
    """Return what was found."""
    solution, key, noun = analysis.solution, analysis.instrument.key, analysis.solution.noun
    n_items, n_factors = solution.pattern.shape
    n = sample_size(analysis)
    kind = "" if n_factors == 1 else "uncorrelated " if solution.phi is None else "correlated "
    who = f" answered by {respondents(analysis.study, n, noun='people')}" if n else ""
    lines = [
        f"In {count(n_items, 'item')}{who}, "
        f"{count(n_factors, kind + noun)} explain{'s' * (n_factors == 1)} "
        f"{analysis.variance['proportion'].sum():.0%} of the variance."
    ]
    if key is not None and n_factors > 1:
        agrees = key_table(solution, key)["agrees"]
        seen = ", after a rotation that saw the key" * ("target" in solution.options)
        lines.append(
            f"{agrees.sum()} of {len(agrees)} keyed items load most on their scale's {noun}{seen}."
        )
    for column, name in coefficients(analysis).items():
        if column.startswith("alpha") and len(alphas := analysis.reliability[column].dropna()):
            lines.append(f"Reliability ({name}) {span(alphas)}.")
    if solution.score:
        test = analysis.test
        chance = f" ({significance(test)})" if test else ""
        encoder = by_encoder(analysis.instrument.encoder)
        source = "wording" if encoder else "prior"
        lines.append(f"Agreement with the {source} is ω = {solution.omega:.3f}{chance}{encoder}.")
    if (helped := analysis.assistance) and not helped.weight:
        lines.append("The wording was given no weight, so it did not change the extraction.")
    elif helped:
        lines.append(
            f"The wording assisted the extraction, with a weight of {helped.weight:.2f}. Without "
            f"it, {count(len(helped.moved), 'item')} would load most on another {noun}"
            f"{': ' * bool(len(helped.moved))}{item_list(helped.moved.index)}."
        )
    return lines + (analysis.confirmation.summary if analysis.confirmation else [])
