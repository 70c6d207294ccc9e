"""interpretablefa, the authors' package, run as a black box with its rotation timed."""

import contextlib
import io
import sys
import time
import types
import warnings
from dataclasses import dataclass
from unittest import mock

import numpy as np
import pandas as pd
import pytest

import fa_rotations_priorimax as fp


@dataclass(frozen=True)
class PeerFit:
    omega: float
    rotation_seconds: float
    fit_seconds: float


def fit_peer(responses, n_factors, prior, n_starts):
    """Fit the peer, and score its loadings with our index."""
    sys.modules.setdefault("tensorflow_hub", types.ModuleType("tensorflow_hub"))
    peer = pytest.importorskip(
        "interpretablefa.interpretablefa", reason="see docs/benchmarks.md to install the peer"
    )
    spent = []
    rotate = peer.PriorimaxRotator.rotate

    def timed(*args, **kwargs):
        start = time.perf_counter()
        result = rotate(*args, **kwargs)
        spent.append(time.perf_counter() - start)
        return result

    with (
        mock.patch.object(peer.PriorimaxRotator, "rotate", timed),
        host_that_can_fit(),
        contextlib.redirect_stdout(io.StringIO()),
        warnings.catch_warnings(),
    ):
        warnings.simplefilter("ignore")
        np.random.seed(0)
        start = time.perf_counter()
        model, _ = peer.InterpretableFA(responses).fit_factor_model(
            "m", n_factors, prior=np.asarray(prior), num_starts=n_starts, max_time=3600.0
        )
        total = time.perf_counter() - start
        return PeerFit(fp.score(model.loadings_, np.asarray(prior)).omega, sum(spent), total)


@contextlib.contextmanager
def host_that_can_fit():
    fp.install()
    try:
        yield
    finally:
        fp.uninstall()


def responses_with(correlations, n_rows=1000):
    """Return made-up responses whose correlations are exactly the given ones."""
    noise = np.random.default_rng(0).standard_normal((n_rows, len(correlations)))
    basis = np.linalg.qr(noise - noise.mean(axis=0))[0] * np.sqrt(n_rows)
    return pd.DataFrame(basis @ np.linalg.cholesky(correlations).T, columns=correlations.columns)
