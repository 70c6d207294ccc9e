"""A solution printed in any layout is read back equal, or refused, and never misread."""

import html
import json
import random
import warnings

import numpy as np
import pytest

import fa_rotations_priorimax as fp

from .layouts import OTHERS, PRINTED, Case

LAYOUTS = PRINTED | OTHERS
# These list every loading, whatever its size.
NEVER_BLANK = ("lavaan_cfa.txt", "esem.out")
PROSE = (
    "Unlike an unrotated solution, this one has loadings of 0.40 or so, as we had hoped it would.\n"
)
ALPHA = """Non missing response frequency for each item
      1    2    3 miss
a1 0.31 0.40 0.29 0.01
a2 0.25 0.35 0.40 0.00
a3 0.11 0.52 0.37 0.02
a4 0.18 0.52 0.30 0.02
"""


def marked(text, mark):
    return "".join(f"{mark}{line}\n" for line in text.split("\n"))


def notebook(text):
    cell = {"cell_type": "code", "source": ["show()"], "outputs": [{"text": [text]}]}
    return json.dumps({"cells": [cell]})


SURROUNDINGS = [
    ("", lambda text: text),
    (".md", lambda text: f"# Results\n\n{PROSE}\n```\n{marked(text, '## ')}```\n\n{PROSE}"),
    (".md", lambda text: f"{PROSE}\n{marked(ALPHA, '    ## ')}\n{marked(text, '    ## ')}"),
    (".R", lambda text: marked(text, "#")),
    (".md", lambda text: marked(f"{text}\n{ALPHA}", "#> ").replace("\n", "\r\n")),
    (".html", lambda t: f"<html><p>{PROSE}<pre><code>{html.escape(marked(t, '## '))}</code></pre>"),
    (".ipynb", notebook),
]


def saved(name, case, seed, folder):
    content = LAYOUTS[name](case)
    if name in PRINTED:
        ending, surround = SURROUNDINGS[seed % len(SURROUNDINGS)]
        name, content = name + ending, surround(content)
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder / name


def read(path, **options):
    """Return the solutions, or the message of the refusal, and the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            outcome = list(fp.read_solutions(path, **options).values())
        except ValueError as error:
            outcome = str(error)
    return outcome, [str(warning.message) for warning in caught]


def assert_equal(solution, case):
    assert solution.items == case.items
    step = 10.0**-case.digits
    np.testing.assert_allclose(solution.pattern, case.shown, atol=step * 0.51)
    phi = np.eye(case.k) if solution.phi is None else solution.phi
    np.testing.assert_allclose(phi, case.exact_phi, atol=step * 1.5)


def is_oblique(name, seed):
    return seed % 3 > 0 and name != "statsmodels.txt"  # Its Φ is tested on its real output.


@pytest.mark.slow
@pytest.mark.parametrize("name", LAYOUTS)
def test_a_whole_solution_is_read_back(name, tmp_path):
    for seed in range(7):
        case = Case.draw(seed + 100 * len(name), is_oblique(name, seed))
        outcome, said = read(saved(name, case, seed, tmp_path))
        if name == "factanal.txt" and "too little to tell" in outcome:
            continue
        assert said == [], seed
        assert not isinstance(outcome, str), seed
        (solution,) = outcome
        assert_equal(solution, case)


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in LAYOUTS if name not in NEVER_BLANK])
def test_blanks_keep_their_columns_and_need_consent(name, tmp_path):
    for seed in range(3):
        case = Case.draw(seed + len(name), is_oblique(name, seed), cut=0.1 + seed / 10)
        path = saved(name, case, seed + len(name), tmp_path)
        outcome, _ = read(path, blanks_as_zero=True)
        if name == "factanal.txt" and "too little to tell" in outcome:
            continue
        assert not isinstance(outcome, str), seed
        (solution,) = outcome
        assert_equal(solution, case)
    assert name == "factanal.txt" or "a blank is not a zero" in read(path)[0]


def damaged(text, case, rng):
    """Lose a title, a header or a note, or all that follows an item's table."""
    lines = text.split("\n")
    worded = [k for k, line in enumerate(lines) if not any(item in line for item in case.items)]
    k = rng.choice(worded)
    return "\n".join(lines[:k] + (lines[k + 1 :] if rng.random() < 0.7 else []))


@pytest.mark.slow
@pytest.mark.parametrize("name", [n for n in LAYOUTS if not n.endswith(("htm", "jasp", "omv"))])
def test_a_damaged_file_is_never_silently_misread(name, tmp_path):
    rng = random.Random(name)
    for seed in range(12):
        case = Case.draw(seed, is_oblique(name, seed))
        (tmp_path / name).write_text(damaged(LAYOUTS[name](case), case, rng), "utf-8")
        outcome, said = read(tmp_path / name)
        if isinstance(outcome, str):
            assert name in outcome
            assert len(outcome.replace(str(tmp_path), "")) < 900
        elif not said:
            for solution in outcome:
                assert_equal(solution, case)
