"""A whole analysis of one questionnaire, as text, plots and a page."""

from .. import _lazy

__getattr__, __dir__ = _lazy.exports(__name__, {"plots": "."})
