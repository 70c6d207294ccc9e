"""The Monte Carlo experiment of Tuazon, Abubo and Olea (2026), and its generators."""

from .algorithms import draw_data, draw_loadings, draw_prior, scaled_rmse
from .design import Design
from .experiment import simulate, summarise

__all__ = [
    "Design",
    "draw_data",
    "draw_loadings",
    "draw_prior",
    "scaled_rmse",
    "simulate",
    "summarise",
]
