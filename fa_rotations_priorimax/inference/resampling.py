"""The bootstrap: repeating a whole fit on resamples of the respondents."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from .. import priors
from ..core.arrays import Array
from ..core.assignment import assign, cosines
from ..core.errors import InputError, check_count, warn
from ..core.inputs import DataLike, PriorLike, Seed
from ..core.keywords import with_flag_names
from ..core.parallel import run_tasks
from ..core.seeds import generator, repeatable
from ..correlations.screening import as_responses, looks_like_correlations
from ..pipeline.alternatives import rival_settings, usual_rival
from ..pipeline.fitting import Fitted, fit, rotated, unassisted
from ..pipeline.settings import KEYWORDS_FOR_NUMBERS, Settings
from ..priors.matrix import for_items
from ..rotation.search.multistart import count_starts
from .intervals import BootstrapResult, Draw, Interval, summarise

__all__ = ["BootstrapResult", "Interval", "Resampler", "bootstrap"]


class _UsualRival(str):
    """The default of ``versus``: "varimax", which gives way to oblimin for an oblique solution."""


_USUAL_RIVAL = _UsualRival("varimax")


@dataclass(frozen=True, eq=False)
class Resampler:
    """Responses and the way that they are analysed, ready to be resampled.

    ``prior`` and ``key`` follow the order of the columns. ``rival`` holds the settings of a second
    rotation, if its ω is wanted too. ``people`` has a code for each row, equal for one person's
    rows, which are drawn together.
    """

    responses: pd.DataFrame
    settings: Settings
    prior: pd.DataFrame | None = None
    key: pd.Series | None = None
    rival: Settings | None = None
    people: Array | None = None

    def run(
        self,
        fitted: Fitted,
        count: int,
        rng: np.random.Generator,
        confidence: float = 0.95,
        n_jobs: int | None = None,
        progress: bool | None = None,
    ) -> BootstrapResult:
        """Return intervals around the fit to the whole sample or, if it was assisted, without that.

        Assistance shrinks every resample alike, so intervals around it would miss the truth.
        """
        work = (rng.integers(2**63, size=count).tolist(), confidence, n_jobs, progress)
        if not self.settings.assisted:
            return self._run(fitted, *work)
        alone = unassisted(fitted, self.settings, self.prior, self.key)
        plain = replace(self, settings=replace(self.settings, assisted=False))._run(alone, *work)
        helped = replace(self, rival=None)._run(fitted, *work)
        kept = {
            n: getattr(helped, n) for n in ("solution", "omegas", "stability", "item_stability")
        }
        return replace(plain, **kept, unassisted=alone.solution, encoder=helped.encoder)

    def _run(
        self,
        fitted: Fitted,
        seeds: list[int],
        confidence: float,
        n_jobs: int | None,
        progress: bool | None,
    ) -> BootstrapResult:
        solution, rows = fitted.solution, self.responses
        used = rows.notna().all(axis=1).to_numpy() | (self.settings.rows != "complete")
        codes = np.arange(len(rows)) if self.people is None else np.asarray(self.people)
        people = pd.factorize(codes[used])[0]
        answers = rows.to_numpy(float)[np.flatnonzero(used)[np.argsort(people, kind="stable")]]
        usable = replace(
            self,
            responses=rows.iloc[:0],  # Workers get the answers once, as an array they can share.
            people=None,
            settings=_for_resamples(self.settings, *solution.pattern.shape),
        )
        draw = partial(
            usable._draw, np.ascontiguousarray(answers), np.bincount(people), solution.pattern
        )
        outcomes = list(run_tasks(draw, seeds, "resamples", n_jobs, progress))

        failures = Counter(outcome for outcome in outcomes if isinstance(outcome, str))
        draws = [outcome for outcome in outcomes if not isinstance(outcome, str)]
        if failures:
            summary = f"{failures.total()} of {len(seeds)} resamples failed, most often with: "
            if len(draws) < 2:
                raise InputError(summary + failures.most_common(1)[0][0])
            warn(f"{summary}{failures.most_common(1)[0][0]} The intervals leave them out.")
        result = summarise(solution, self._rival_omega(fitted), draws, dict(failures), confidence)
        return replace(result, versus=self.rival.rotation if self.rival else None)

    def _draw(self, answers: Array, sizes: Array, reference: Array, seed: int) -> Draw | str:
        """Return a resample's results, or why there are none.

        Each person's ``answers`` lie together, in as many rows as ``sizes`` says.
        """
        who = np.random.default_rng(seed).integers(len(sizes), size=len(sizes))
        shifts = np.repeat(sizes.cumsum()[who] - sizes[who].cumsum(), sizes[who])
        drawn = shifts + np.arange(len(shifts))
        rows = pd.DataFrame(answers.take(drawn, axis=0), None, self.responses.columns, copy=False)
        try:
            fitted = fit(rows, self.settings, self.prior, self.key)
            rival = self._rival_omega(fitted)
        except ValueError as error:
            return str(error)
        if fitted.solution.converged is False:
            return "The rotation did not converge."
        pattern, phi = fitted.solution.pattern, fitted.solution.phi
        order, signs = assign(cosines(reference, pattern))
        phi = np.eye(len(order)) if phi is None else np.asarray(phi)[np.ix_(order, order)]
        return Draw(
            fitted.solution.omega, rival, pattern[:, order] * signs, phi * np.outer(signs, signs)
        )

    def _rival_omega(self, fitted: Fitted) -> float:
        if self.rival is None:
            return np.nan
        return rotated(fitted.unrotated, self.rival, self.prior, self.key).omega


def _for_resamples(settings: Settings, n_items: int, n_factors: int) -> Settings:
    """Fix the number of factors, and keep priorimax from adding starts to its first ones."""
    adds_starts = settings.rotation.lower() in ("priorimax", "priorimax_simple")
    if adds_starts and not {"n_starts", "starts", "optimizer"} & settings.rotation_options().keys():
        settings = replace(settings, n_starts=count_starts(None, n_items))
    return replace(settings, n_factors=n_factors)


@with_flag_names(KEYWORDS_FOR_NUMBERS)
def bootstrap(
    data: DataLike,
    n_factors: int,
    rotation: str = "priorimax",
    prior: PriorLike | None = None,
    n_resamples: int = 1000,
    *,
    versus: str | None = _USUAL_RIVAL,
    confidence: float = 0.95,
    rotation_kwargs: Mapping[str, Any] | None = None,
    correlation: str = "pearson",
    rows: str = "complete",
    random_state: Seed = 0,
    n_jobs: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> BootstrapResult:
    """Resample the respondents, and repeat the extraction and the rotation on each resample.

    The prior is held fixed, so the intervals say nothing about the choice of items or encoder.

    Parameters
    ----------
    data : array or DataFrame
        Responses, with NaN for a missing answer.
    n_factors, rotation, prior, rotation_kwargs
        As for `FactorAnalyzer`. Without a prior, only the loadings and the factor correlations
        get intervals.
    n_resamples : int
    versus : str or None
        A second rotation, for the difference in ω. If you name none, it is varimax beside an
        orthogonal solution and oblimin beside an oblique one. A rotation that can be either, such
        as ``"priorimax_simple"``, is made oblique if the solution is.
    confidence : float
    correlation, rows
        As for `extraction.correlate`.
    random_state, n_jobs, progress
        As for `permutation_test`.
    **options
        Further settings of `analyse`, such as ``extraction="ml"`` or ``oblique=True``. With
        ``assisted=True``, stability is that of the assisted fit, but the intervals are those of
        the unassisted one, and a warning says so.

    See Also
    --------
    permutation_test : Whether ω is higher than chance.

    References
    ----------
    Zientek, L. R., & Thompson, B. (2007). Applying the bootstrap to the multivariate case:
    Bootstrap component/factor analysis. *Behavior Research Methods, 39*, 318–325.

    Examples
    --------
    >>> from fa_rotations_priorimax.datasets import load_demo
    >>> demo = load_demo()
    >>> result = bootstrap(demo.responses, 3, prior=demo.items["text"], n_resamples=20)
    >>> list(result.summary().index), result.n_failed
    (['omega', 'difference'], 0)
    """
    count, rng = check_count("n_resamples", n_resamples, least=2), generator(random_state)
    if not isinstance(confidence, Real) or not 0 < confidence < 1:
        raise InputError(f"confidence must lie between 0 and 1; got {confidence!r}.")
    if looks_like_correlations(data):
        raise InputError("The bootstrap needs the responses themselves, not their correlations.")
    values, names = as_responses(data)
    responses = pd.DataFrame(values, columns=names, copy=False)
    settings = Settings.of(
        n_factors=check_count("n_factors", n_factors),
        rotation=rotation,
        rotation_kwargs=repeatable(rotation_kwargs or {}, rng),
        correlation=correlation,
        rows=rows,
        **options,
    )
    settings.warn_if_for_files()
    if prior is not None:
        prior = priors.as_prior(prior, settings.encoder, settings.centre)
        prior = for_items(prior, names, values.shape[1])
    fitted = fit(responses, settings, prior)
    if settings.assisted:
        warn(
            "These intervals are those of the unassisted solution (the attribute unassisted). "
            "Assistance shrinks real cross-loadings, so intervals around it would miss them."
        )
    rival = None
    if versus is not None and prior is not None:
        name = usual_rival(fitted.solution) if isinstance(versus, _UsualRival) else versus
        rival = rival_settings(settings, name, fitted.solution.phi is not None)
    resampler = Resampler(responses, settings, prior, rival=rival)
    return resampler.run(fitted, count, rng, float(confidence), n_jobs, progress)
