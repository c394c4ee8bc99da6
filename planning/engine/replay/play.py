"""The replay's entry points."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import localcontext

from contracts.domain.rules import CapRule, CommitmentRule, IntervalRule, RebateRule
from planning.domain.plan import ZERO, Cost, Order, Plan, Replay, Violation
from planning.domain.problem import Problem
from planning.engine.replay.book import Book
from planning.engine.replay.idle import check_emergency, check_idle
from planning.engine.replay.network import Network
from planning.engine.replay.orders import blame, check_interval, check_lines, size_faults
from planning.engine.replay.purchases import Purchases, history, placed, planned
from planning.engine.replay.stock import Stocks
from planning.engine.replay.windows import WindowReport, check_window_rule

PRECISION = 50  # digits: enough that no sum or product of accepted numbers is rounded


@dataclass(frozen=True, slots=True)
class Played:
    """A replay with its workings, from which the cards are written."""

    replay: Replay
    network: Network
    stocks: Stocks
    purchases: Purchases


def replay(problem: Problem, plan: Plan) -> Replay:
    """The plan's cost, stock and use of each window, and every rule that it breaks."""
    with localcontext(prec=PRECISION):
        return play(Book(problem), plan).replay


def check_orders(problem: Problem, orders: Sequence[Order]) -> tuple[Violation, ...]:
    """The contract terms alone, without stock or demand: which of these orders do not comply."""
    with localcontext(prec=PRECISION):
        return tuple(_judge_orders(Book(problem), orders)[1].violations)


def check_open_orders(problem: Problem) -> tuple[Violation, ...]:
    """Open orders that break an MOQ, a multiple or a cap. `order` is a place in `open_orders`."""
    book, master = Book(problem), problem.master
    orders = [placed(book, order, place) for place, order in enumerate(master.open_orders)]
    known = Purchases([*(placed(book, order) for order in master.past_orders or ()), *orders])
    report = WindowReport()
    report.violations += [
        blame(book, order, *fault) for order in orders for fault in size_faults(book, order, known)
    ]
    for rule in problem.rules:
        if isinstance(rule, CapRule):
            check_window_rule(book, rule, known, report)
    return tuple(report.violations)


def play(book: Book, plan: Plan) -> Played:
    known, report = _judge_orders(book, plan.orders)
    network = Network(book, plan)
    stocks = Stocks(book, network)
    sources = (book.source(order.line) for order in plan.orders)
    cost = Cost(
        purchase=sum((order.amount for order in plan.orders), ZERO),
        ordering=sum((source.order_cost for source in sources if source), ZERO),
        production=network.production,
        setup=network.setup,
        transport=network.transport,
        holding=stocks.holding,
        emergency=network.emergency,
        backlog=stocks.backlog,
        adjustments=report.adjustments,
    )
    violations = (
        *report.violations,
        *network.violations,
        *stocks.violations,
        *check_emergency(book, plan.emergency, stocks.levels),
        *check_idle(book, network.moves, stocks.levels),
    )
    closing, shortfalls = tuple(stocks.closing), tuple(stocks.shortfalls)
    result = Replay(cost, closing, shortfalls, tuple(report.uses), violations)
    return Played(result, network, stocks, known)


def _judge_orders(book: Book, orders: Sequence[Order]) -> tuple[Purchases, WindowReport]:
    new = planned(orders)
    known = Purchases([*history(book), *new])
    report = WindowReport(violations=list(check_lines(book, new, known)))
    for rule in book.problem.rules:
        if isinstance(rule, IntervalRule):
            report.violations += check_interval(book, rule, known)
        elif isinstance(rule, CapRule | CommitmentRule | RebateRule):
            check_window_rule(book, rule, known, report)
    return known, report
