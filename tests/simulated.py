"""Answers with a known structure, and all that an analysis says about them."""

import html
import re
import warnings

import docx
import numpy as np
import pandas as pd

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.report.terminal import analysis_text


def population(pattern, phi):
    """Return the correlations of items q1, q2, …. A number for phi is every factor correlation."""
    n_factors = pattern.shape[1]
    phi = phi + (1 - phi) * np.eye(n_factors) if np.isscalar(phi) else phi
    matrix = pattern @ phi @ pattern.T
    np.fill_diagonal(matrix, 1)
    names = [f"q{i + 1}" for i in range(len(matrix))]
    return pd.DataFrame(matrix, names, names)


def sample(matrix, n, seed=0):
    noise = np.random.RandomState(seed).standard_normal((n, len(matrix)))
    return pd.DataFrame(noise @ np.linalg.cholesky(matrix).T, columns=matrix.columns)


def clusters(sizes, loading=0.7):
    """Return a pattern in which each item loads on one factor."""
    return np.repeat(np.eye(len(sizes)), sizes, axis=0) * loading


def ratings(sizes=(6, 6), n=400, loading=0.7, phi=0.3, seed=0):
    """Return five-point answers."""
    answers = sample(population(clusters(sizes, loading), phi), n, seed)
    return answers.apply(lambda column: np.digitize(column, [-1.3, -0.5, 0.5, 1.3]) + 1)


def analysed(*args, **options):
    """Return an analysis without its test. Its warnings are in its attribute `warnings`."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", fp.PriorimaxWarning)
        return fp.analyse(*args, n_permutations=0, **options)


def word_tables(path):
    """Return each table of a Word file, by its title, as rows of text."""
    document = docx.Document(path)
    texts = [paragraph.text for paragraph in document.paragraphs]
    titles = [texts[k + 1] for k, text in enumerate(texts) if re.fullmatch(r"Table \d+", text)]
    tables = [[[cell.text for cell in row.cells] for row in t.rows] for t in document.tables]
    return dict(zip(titles, tables, strict=True))


def outputs(analysis, folder):
    """Return the text of the terminal, the page and the Word file, each on one line."""
    page = fp.report.save(analysis, folder, overwrite=True)
    markup = re.sub(r"<style>.*?</style>|<[^>]+>", " ", page.read_text("utf-8"), flags=re.DOTALL)
    word = page.with_name("report.docx")
    cells = [cell for table in word_tables(word).values() for row in table for cell in row]
    texts = {
        "terminal": " ".join([*analysis.warnings, analysis_text(analysis)]),
        "page": html.unescape(markup),
        "Word": " ".join([*(p.text for p in docx.Document(word).paragraphs), *cells]),
    }
    return {name: " ".join(text.split()) for name, text in texts.items()}
