import math

from planning.engine.budget import Budget
from planning.engine.draft import Draft
from planning.engine.search.ledger import Ledger, Score

_WORTH_REPORTING = 1e-4  # of the cost


class Incumbent:
    """The best draft so far. It may still be invalid."""

    def __init__(self, ledger: Ledger, budget: Budget) -> None:
        self.ledger, self._budget = ledger, budget
        self.draft: Draft | None = None
        self.score = Score(math.inf, 0, 0, 0)
        self._reported = math.inf

    def offer(self, draft: Draft) -> Score:
        score = self.ledger.score(draft)
        if self.draft is None or score.beats(self.score):
            self.draft, self.score = draft, score
            if score.valid and abs(self._reported - score.cost) > _WORTH_REPORTING * score.cost:
                self._reported = score.cost
                self._budget.report(f"The best plan so far costs {score.cost:,.2f}.")
        return score
