"""From a case to its verdict: what holds, what the planner is given, and what must be asked."""

from collections.abc import Iterator
from dataclasses import dataclass

from contracts.domain import wording
from contracts.domain.codec import fingerprint
from contracts.domain.questions import Candidate, Question, QuestionKind, Reject
from contracts.domain.rules import CommitmentRule, DateRange, Rule
from contracts.domain.standing import DocumentStanding, Standing
from contracts.domain.values import Field
from contracts.verification.compiling import rules_of, standings_of
from contracts.verification.repair import repair
from contracts.verification.resolution import Resolution
from planning.domain.master import MasterData, supplier_names
from planning.domain.outcome import Case, OpenOrderFlag, Verdict
from planning.domain.problem import Monitor, Problem
from planning.engine.replay import check_open_orders
from planning.pipeline.alternates import AlternateGate
from planning.pipeline.defaults import UNWATCHED
from planning.pipeline.gate import Gate
from planning.pipeline.history import history_questions
from planning.pipeline.needs import Needs
from planning.pipeline.rulings import why_unusable
from planning.pipeline.setting import setting_of


@dataclass(frozen=True, slots=True)
class Verified:
    """A verdict with its workings."""

    verdict: Verdict
    resolution: Resolution
    needs: Needs
    lapses: frozenset[str]  # questions that are advisory only if the plan can do without


def verify(case: Case, monitor: Monitor = UNWATCHED) -> Verdict:
    return verified(case, monitor).verdict


def problem_of(case: Case, verdict: Verdict) -> Problem:
    return Problem(case.master, verdict.rules, verdict.alternates)


def verified(case: Case, monitor: Monitor = UNWATCHED) -> Verified:
    master, setting = case.master, setting_of(case)
    monitor.report("verify", "Linking terms to suppliers, parts and sites, and settling conflicts")
    resolution = repair(case.readings, setting, lambda text: monitor.report("repair", text))
    monitor.report("verify", "Weighing what is still in doubt against what the horizon needs")
    needs = Needs(master)
    rules = rules_of(
        resolution.stretches, setting.orderable, _span(master, resolution), master.settings.start
    )
    alternates = AlternateGate(master, resolution, needs).run()
    usable = {one.alternate for one in alternates.approved if needs.is_used(one.component)}
    gate = Gate(resolution, needs, usable)
    questions = [
        *_unread(case, resolution),
        *gate.questions(),
        *alternates.questions,
        *history_questions(master, rules, resolution, needs),
    ]
    terms = standings_of(resolution.stretches)
    verdict = Verdict(
        terms=terms,
        questions=tuple(sorted(questions, key=lambda question: not question.blocking)),
        rules=rules,
        alternates=tuple(alternates.approved),
        repairs=tuple(resolution.repairs),
        open_order_flags=_flags(Problem(master, rules)),
        suppliers_of=_suppliers_of(resolution),
        documents=tuple(
            DocumentStanding(p.sha256, p.parent.sha256 if p.parent else "", p.signed, p.dates)
            for p in resolution.papers
        ),
        lapsed=(*resolution.ledger.lapsed, *alternates.lapsed),
        notices=(*_notices(case, resolution), *_idle_charges(terms, rules, master)),
    )
    return Verified(verdict, resolution, needs, frozenset(gate.lapses))


def _span(master: MasterData, resolution: Resolution) -> DateRange:
    """The horizon, and the days on which the open orders were placed."""
    placed = [order.order_date for order in master.open_orders if order.order_date]
    return DateRange(min([master.settings.start, *placed]), resolution.setting.calendar.last_day)


def _unread(case: Case, resolution: Resolution) -> Iterator[Question]:
    """Nobody knows whose terms such a file holds, so no plan can be safe from it."""
    for document in sorted(set(case.unread), key=lambda one: (one.name, one.sha256)):
        key, kind = fingerprint("unread", document.name, document.sha256), QuestionKind.UNREADABLE
        if resolution.ledger.rejects(key, kind):
            continue
        cause = document.cause.removeprefix(f"{document.name}: ").rstrip(".")
        yield Question(
            key=key,
            basis=document.sha256,
            kind=kind,
            field="scope",
            text=f"Can the plan do without {document.name}, which could not be read ({cause})?",
            blocking=True,
            role=case.policy.role_for(kind),
            candidates=(Candidate("Yes: it holds no term that binds us", Reject()),),
        )


def _flags(problem: Problem) -> tuple[OpenOrderFlag, ...]:
    if not problem.master.open_orders:
        return ()
    return tuple(
        OpenOrderFlag(problem.master.open_orders[fault.order], fault.text, fault.origin)
        for fault in check_open_orders(problem)
        if fault.order is not None and fault.origin
    )


def _suppliers_of(resolution: Resolution) -> tuple[tuple[str, str], ...]:
    pairs = {(paper.sha256, paper.supplier) for paper in resolution.papers if paper.supplier}
    pairs |= {
        (claim.paper.sha256, supplier)
        for (supplier, _), claims in resolution.claims.items()
        for claim in claims
        if claim.paper and claim.term.scope.supplier and not claim.unlinked
    }
    return tuple(sorted(pairs))


def _notices(case: Case, resolution: Resolution) -> Iterator[str]:
    reasons = [
        *((answer, why_unusable(answer.ruling, case.master)) for answer in case.answers),
        *((answer, "It takes a legal reviewer.") for answer in resolution.ledger.refused),
        *(
            (answer, "A document that bears on it has changed.")
            for answer in resolution.ledger.lapsed
        ),
    ]
    for answer, reason in reasons:
        if reason:
            day = wording.day(answer.at.date())
            yield f"{answer.by}'s answer of {day} does not count. {reason}"


def _idle_charges(
    terms: tuple[Standing, ...], rules: tuple[Rule, ...], master: MasterData
) -> Iterator[str]:
    charged = {
        rule.lines[0].supplier
        for rule in rules
        if isinstance(rule, CommitmentRule) and rule.shortfall_charge is not None
    }
    set_for = {term.lines[0].supplier for term in terms if term.field is Field.PENALTY}
    names = supplier_names(master.suppliers)
    for supplier in sorted(set_for - charged):
        seller = names.get(supplier, supplier)
        yield f"The shortfall charge for {seller} is not costed: it covers no commitment."
