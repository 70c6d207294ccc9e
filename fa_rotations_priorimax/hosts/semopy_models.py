"""From a fitted semopy model to a `Solution`."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ..core.errors import InputError, require
from ..core.solution import Solution
from .common import not_fitted

semopy = require("semopy", "semopy")


def read(model: Any) -> Solution | None:
    """Return a fitted model's standardised loadings on its first-order factors."""
    if not isinstance(model, semopy.Model):
        return None
    if not hasattr(model, "last_result"):
        raise not_fitted(model)
    observed, inner = model.names_lambda
    items = [name for name in observed if name in model.vars["indicator"]]
    if not items:
        raise InputError("This semopy model has no factor (=~), so it has no loadings.")
    direct = pd.concat(
        [pd.DataFrame(model.mx_lambda, observed, inner), pd.DataFrame(model.mx_beta, inner, inner)]
    )
    factors = [name for name in inner if name in model.vars["latent"]]
    factors = [name for name in factors if direct.loc[items, name].any()]

    total = np.linalg.inv(np.eye(len(inner)) - model.mx_beta)
    latent = total @ model.mx_psi @ total.T
    cross = model.mx_lambda @ latent
    variances = np.diag(cross @ model.mx_lambda.T + model.mx_theta)
    rows, columns = [observed.index(i) for i in items], [inner.index(f) for f in factors]
    if (np.diag(latent)[columns] <= 0).any():
        raise InputError("A factor of this semopy model has no variance. Respecify the model.")
    scale = np.sqrt(np.diag(latent)[columns])
    phi = latent[np.ix_(columns, columns)] / np.outer(scale, scale)
    structure = cross[np.ix_(rows, columns)] / np.outer(np.sqrt(variances[rows]), scale)
    pattern = pd.DataFrame(np.linalg.solve(phi, structure.T).T, items, factors)
    return Solution(
        pattern, None if np.allclose(phi, np.eye(len(phi))) else phi, selects_items=True
    )
