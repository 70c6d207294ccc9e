"""The rotation methods and their search. Users reach them through `rotate`."""

from typing import TYPE_CHECKING

from .. import _lazy

if TYPE_CHECKING:
    from .paper import priorimax
    from .simple import priorimax_simple

__all__ = ["priorimax", "priorimax_simple"]

__getattr__, __dir__ = _lazy.exports(
    __name__, {"priorimax": ".paper", "priorimax_simple": ".simple"}
)
