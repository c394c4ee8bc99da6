"""The second layer of verification: do the quoted words say this, in this role, of this part?

It shares only the parsers of numbers, units and dates with the readers, never their matches.
"""

from contracts.verification.grounding.checker import Grounding

__all__ = ["Grounding"]
