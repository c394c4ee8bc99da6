"""The one question about orders that were placed before the plan and are not on file."""

from collections.abc import Sequence
from datetime import date

from contracts.domain import wording
from contracts.domain.codec import fingerprint
from contracts.domain.questions import Candidate, Confirm, Question, QuestionKind
from contracts.domain.rules import (
    CapRule,
    CommitmentRule,
    IntervalRule,
    MinimumRule,
    RebateRule,
    Rule,
)
from contracts.domain.values import Field
from contracts.domain.wording import FIELD_NAMES, listed
from contracts.verification.resolution import Resolution
from contracts.verification.windows import window_holding
from planning.domain.master import MasterData
from planning.pipeline.needs import Needs

_KEY = fingerprint("past orders")
_FIELDS = (Field.CAPACITY, Field.COMMITMENT, Field.MOQ, Field.ORDER_INTERVAL, Field.REBATE)
_MOST_QUOTES = 6


def history_questions(
    master: MasterData, rules: Sequence[Rule], resolution: Resolution, needs: Needs
) -> list[Question]:
    start = master.settings.start
    looking_back = (
        [] if master.past_orders is not None else [r for r in rules if _looks_back(r, start)]
    )
    touched = [rule for rule in looking_back if _matters(rule, needs)]
    basis = fingerprint(start)
    if not touched or resolution.ledger.confirms(_KEY, basis, QuestionKind.HISTORY):
        return []
    touched.sort(key=lambda rule: _FIELDS.index(rule.origin.field))
    suppliers = sorted({rule.lines[0].supplier for rule in touched})
    names = listed([resolution.directory.supplier_name(code) for code in suppliers])
    fields = listed(list(dict.fromkeys(FIELD_NAMES[rule.origin.field] for rule in touched)))
    question = Question(
        key=_KEY,
        basis=basis,
        kind=QuestionKind.HISTORY,
        field=touched[0].origin.field,
        text=f"Do orders to {names} from before {wording.day(start)} count towards the {fields}?",
        blocking=False,
        role=resolution.setting.policy.role_for(QuestionKind.HISTORY),
        supplier=suppliers[0] if len(suppliers) == 1 else "",
        items=tuple(sorted({line.item for rule in touched for line in rule.lines})),
        evidence=tuple(dict.fromkeys(e for r in touched for e in r.origin.evidence[:1]))[
            :_MOST_QUOTES
        ],
        candidates=(Candidate("There are none but the open orders on file", Confirm()),),
        assumption=f"The plan assumes no past orders to {names}. Import any that there are.",
        holds_release=True,
    )
    return [question]


def _looks_back(rule: Rule, start: date) -> bool:
    if not any(dates.first < start <= dates.last for dates in rule.dates):
        return False
    if isinstance(rule, CapRule | CommitmentRule | RebateRule):
        return window_holding(start, rule.per, rule.term).first < start
    if isinstance(rule, MinimumRule) and rule.volume_break:
        return window_holding(start, rule.volume_break.per).first < start
    return isinstance(rule, IntervalRule)


def _matters(rule: Rule, needs: Needs) -> bool:
    return isinstance(rule, CommitmentRule) or any(needs.is_used(line.item) for line in rule.lines)
