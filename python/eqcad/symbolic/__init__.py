"""Terms from and to SymPy, whose symbols are real unless they are declared integers."""

from .reading import from_sympy
from .writing import to_sympy

__all__ = ["from_sympy", "to_sympy"]
