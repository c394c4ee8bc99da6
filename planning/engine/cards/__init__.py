"""Decision cards: why each order, emergency buy and substitution is as it is."""

from planning.engine.cards.resolving import sensitivity
from planning.engine.cards.writing import explain

__all__ = ["explain", "sensitivity"]
