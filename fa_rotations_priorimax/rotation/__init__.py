"""The rotation methods and their search. Users reach them through `rotate`."""

from typing import TYPE_CHECKING

from .. import _lazy

if TYPE_CHECKING:
    from .paper import priorimax

__all__ = ["priorimax"]

__getattr__, __dir__ = _lazy.exports(__name__, {"priorimax": ".paper"})
