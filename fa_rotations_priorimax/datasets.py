"""A small made-up questionnaire for the demo and the manual.

The items were written for this package and the responses are simulated. They measure nobody.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

# Name: (text, loadings on sleep, company and order), from which the responses are drawn.
_ITEMS = {
    "S1": ("I fall asleep quickly at night.", (0.72, 0.00, 0.05)),
    "S2": ("I wake up rested after a night's sleep.", (0.76, 0.05, 0.10)),
    "S3": ("I lie awake in bed for hours.", (-0.70, 0.00, 0.00)),
    "S4": ("I sleep through the night without waking.", (0.66, -0.05, 0.00)),
    "S5": ("I feel sleepy for much of the day.", (-0.55, -0.15, -0.10)),
    "S6": ("I go to bed at the same time every night.", (0.48, -0.10, 0.32)),
    "C1": ("I enjoy spending an evening with friends.", (0.05, 0.74, 0.00)),
    "C2": ("I like meeting new people.", (0.00, 0.70, -0.05)),
    "C3": ("I avoid conversations with strangers.", (0.00, -0.62, 0.05)),
    "C4": ("I phone my friends just to talk.", (-0.05, 0.58, 0.05)),
    "C5": ("I would rather be alone than with other people.", (-0.10, -0.66, 0.00)),
    "C6": ("I organise outings for my friends.", (0.00, 0.54, 0.30)),
    "O1": ("I keep my desk tidy.", (0.00, 0.00, 0.73)),
    "O2": ("I put things back where they belong.", (0.05, 0.00, 0.75)),
    "O3": ("I leave clutter all over my home.", (-0.05, 0.05, -0.67)),
    "O4": ("I sort my papers into labelled folders.", (0.00, -0.05, 0.60)),
    "O5": ("I lose things in the mess on my shelves.", (-0.15, 0.00, -0.56)),
    "O6": ("I clean the kitchen straight after cooking.", (0.10, 0.05, 0.52)),
}
_SCALES = {"S": "sleep", "C": "company", "O": "order"}
_FACTOR_CORRELATION = 0.25
_THRESHOLDS = (-1.3, -0.5, 0.4, 1.2)
_N_RESPONDENTS = 600
_STEM = "How well does each statement describe you?"
_ANSWERS = (
    "Strongly disagree",
    "Disagree",
    "Neither agree nor disagree",
    "Agree",
    "Strongly agree",
)


@dataclass(frozen=True)
class Questionnaire:
    """Responses with their items.

    Attributes
    ----------
    responses : DataFrame
        One row a respondent, one column an item.
    items : DataFrame
        Indexed by item, with the columns ``text`` and ``scale``.
    """

    responses: pd.DataFrame
    items: pd.DataFrame


def load_demo() -> Questionnaire:
    """Return 600 simulated answers, from 1 to 5, to 18 made-up items on three scales.

    See Also
    --------
    analyse : What to try it with.

    Examples
    --------
    >>> demo = load_demo()
    >>> demo.responses.shape, demo.items.loc["S1", "scale"]
    ((600, 18), 'sleep')
    """
    names = list(_ITEMS)
    pattern = np.array([loadings for _, loadings in _ITEMS.values()])
    phi = _FACTOR_CORRELATION + (1 - _FACTOR_CORRELATION) * np.eye(len(_SCALES))
    correlations = pattern @ phi @ pattern.T
    np.fill_diagonal(correlations, 1)
    # NumPy promises the same stream in every version for RandomState only.
    noise = np.random.RandomState(0).standard_normal((_N_RESPONDENTS, len(names)))
    answers = 1 + np.digitize(noise @ np.linalg.cholesky(correlations).T, _THRESHOLDS)
    items = pd.DataFrame(
        {"text": [text for text, _ in _ITEMS.values()], "scale": [_SCALES[n[0]] for n in names]},
        index=pd.Index(names, name="item"),
    )
    return Questionnaire(pd.DataFrame(answers, columns=names), items)


def as_survey_export(questionnaire: Questionnaire) -> pd.DataFrame:
    """Return the demo laid out as an online form exports it: worded answers under the questions.

    Examples
    --------
    >>> as_survey_export(load_demo()).columns[1]
    'How well does each statement describe you? [I fall asleep quickly at night.]'
    """
    export = questionnaire.responses.map(lambda answer: _ANSWERS[answer - 1])
    export.columns = [f"{_STEM} [{text}]" for text in questionnaire.items["text"]]
    times = pd.date_range("2026-01-01 09:00", periods=len(export), freq="17min")
    export.insert(0, "Timestamp", times.strftime("%Y/%m/%d %H:%M:%S"))
    return export
