"""The whole planning model, exactly, in CP-SAT: for a small problem, or a part of a large one."""

from planning.engine.exact.scope import Scope
from planning.engine.exact.solver import Effort, Result, find_any, improve, optimise

__all__ = ["Effort", "Result", "Scope", "find_any", "improve", "optimise"]
