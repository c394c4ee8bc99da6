"""A run's outcome, laid out as rows."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal

from contracts.access import Ability, Actor, require
from contracts.domain.codec import to_data
from contracts.domain.errors import BadInputError
from contracts.events import Change, announce, changing, register_action
from contracts.jobs import Lease, Queue, enqueue, register_job
from contracts.storage import pack
from planning.basis import data_basis, terms_basis
from planning.checklist import checklist
from planning.domain import plan as values
from planning.domain.horizon import Horizon
from planning.domain.master import MasterData
from planning.domain.outcome import Case, Outcome
from planning.domain.structure import Structure
from planning.models import Plan, PlanArchive, PlanRow, Run, Sensitivity, StockSeries
from planning.selectors import pinned_problem

RUN_ENDED = register_action("run.ended", "Run ended")

_BATCH = 1000
Section = PlanRow.Section


def record_outcome(*, run: Run, case: Case, outcome: Outcome, revision: int) -> None:
    """Call this inside the job's last transaction, so that no half plan is ever seen."""
    questions = outcome.verdict.questions
    run.status, run.revision = outcome.status, revision
    run.blocking_data = [question.text for question in questions if question.blocking]
    run.repairs_data = [to_data(step) for step in outcome.verdict.repairs]
    run.diagnosis_data = outcome.diagnosis and to_data(outcome.diagnosis)
    run.save(
        update_fields=["status", "revision", "blocking_data", "repairs_data", "diagnosis_data"]
    )
    if outcome.plan is not None and outcome.replay is not None:
        _store_plan(run, case, outcome, outcome.plan, outcome.replay)
    after = {
        "status": outcome.status,
        "cost": outcome.replay and str(outcome.replay.cost.total),
        "blocking": run.blocking_data,
        "repairs": [step.result for step in outcome.verdict.repairs],
    }
    announce(Change(action=RUN_ENDED, actor=None, subject=str(run), plan=run.pk, after=after))


def request_sensitivity(*, row: PlanRow, actor: Actor) -> Sensitivity:
    require(actor, Ability.DISCUSS)
    if row.card_data is None:
        raise BadInputError("This line has no decision card.")
    with changing():
        return Sensitivity.objects.filter(row=row).first() or Sensitivity.objects.create(
            row=row, job=enqueue(WEIGH_CARD, f"Weighing the decision on {row}")
        )


def _weigh_card(lease: Lease) -> None:
    from planning.engine.cards import sensitivity  # the solver is heavy, and only workers need it

    request = lease.job.sensitivity
    assert request.row.card is not None
    request.text = sensitivity(*pinned_problem(request.row.plan), request.row.card)
    with lease.finishing():
        request.save(update_fields=["text"])


def _store_plan(
    run: Run, case: Case, outcome: Outcome, decisions: values.Plan, replay: values.Replay
) -> None:
    plan = Plan.objects.create(
        run=run,
        data_basis=data_basis(case.master),
        terms_basis=terms_basis(outcome.verdict),
        settings_data=to_data(case.master.settings),
        cost_data=to_data(replay.cost),
        lower_bound=outcome.lower_bound,
        optimal=outcome.optimal,
        costliest_data=[to_data(term) for term in outcome.explanation.costliest],
        assumptions=[q.assumption for q in outcome.verdict.questions if q.assumption],
        notices=list(outcome.notices),
        seconds_data=to_data(outcome.seconds),
    )
    PlanArchive.objects.create(
        plan=plan,
        packed_case=pack(replace(case, readings=())),
        documents=[reading.document.sha256 for reading in case.readings],
        packed_outcome=pack(outcome),
        structure_data=to_data(Structure.of(case.master, decisions)),
        checklist=checklist(case.policy, run.options),
    )
    cards = {(card.subject, card.index): card for card in outcome.explanation.cards}
    rows = list(_rows(plan, decisions, replay))
    for row in rows:
        card = cards.get((row.section, row.position))  # type: ignore[arg-type]
        row.card_data = card and to_data(card)
    PlanRow.objects.bulk_create(rows, _BATCH)
    StockSeries.objects.bulk_create(_series(plan, case.master, decisions, replay), _BATCH)


def _rows(plan: Plan, decisions: values.Plan, replay: values.Replay) -> Iterator[PlanRow]:
    def row(
        section: str, at: int, value: object, day: date, item: str, site: str, supplier: str = ""
    ) -> PlanRow:
        place = {"date": day, "item": item, "site": site, "supplier": supplier}
        return PlanRow(plan=plan, section=section, position=at, data=to_data(value), **place)

    for at, order in enumerate(decisions.orders):
        yield row(
            Section.ORDERS, at, order, order.order_date, order.item, order.site, order.supplier
        )
    for at, batch in enumerate(decisions.production):
        yield row(Section.PRODUCTION, at, batch, batch.start_date, batch.item, batch.site)
    for at, load in enumerate(decisions.shipments):
        yield row(Section.SHIPMENTS, at, load, load.ship_date, load.item, load.to_site)
    for at, buy in enumerate(decisions.emergency):
        yield row(Section.EMERGENCY, at, buy, buy.date, buy.item, buy.site)
    for at, use in enumerate(decisions.substitutions):
        yield row(Section.SUBSTITUTIONS, at, use, use.date, use.alternate, use.site)
    for at, gap in enumerate(replay.safety_shortfalls):
        yield row(Section.SHORTFALLS, at, gap, gap.date, gap.item, gap.site)
    for at, window in enumerate(replay.windows):
        item = window.items[0] if len(window.items) == 1 else ""
        yield row(Section.WINDOWS, at, window, window.window.first, item, "", window.supplier)


def _series(
    plan: Plan, master: MasterData, decisions: values.Plan, replay: values.Replay
) -> Iterator[StockSeries]:
    horizon = Horizon.of(master.settings)
    closing = _by_period(horizon, iter(replay.stock))
    demand = _by_period(horizon, _draws(master, decisions))
    safety = {(stock.item, stock.site): stock.safety_stock for stock in master.stock}
    for item, site in sorted(closing.keys() | demand.keys()):
        yield StockSeries(
            plan=plan,
            item=item,
            site=site,
            closing=closing[item, site],
            demand=demand[item, site],
            safety_stock=float(safety.get((item, site), 0)),
        )


def _draws(master: MasterData, decisions: values.Plan) -> Iterator[values.DatedQuantity]:
    drawn = values.DatedQuantity
    needs: dict[str, list[tuple[str, Decimal]]] = defaultdict(list)
    for line in master.bom:
        needs[line.parent].append((line.component, line.quantity / (1 - line.scrap)))
    ratio = {(row.component, row.alternate): row.quantity for row in master.alternates}
    for demand in master.demand:
        yield drawn(demand.item, demand.site, demand.date, demand.quantity)
    for load in decisions.shipments:
        yield drawn(load.item, load.from_site, load.ship_date, load.quantity)
    for batch in decisions.production:
        for component, each in needs[batch.item]:
            yield drawn(component, batch.site, batch.start_date, batch.quantity * each)
    for use in decisions.substitutions:
        yield drawn(use.alternate, use.site, use.date, use.quantity)
        replaced = use.quantity / ratio[use.component, use.alternate]
        yield drawn(use.component, use.site, use.date, -replaced)


def _by_period(
    horizon: Horizon, amounts: Iterator[values.DatedQuantity]
) -> dict[tuple[str, str], list[float]]:
    series: dict[tuple[str, str], list[float]] = defaultdict(lambda: [0.0] * len(horizon))
    for amount in amounts:
        if (period := horizon.period_holding(amount.date)) is not None:
            series[amount.item, amount.site][period] += float(amount.quantity)
    return series


WEIGH_CARD = register_job("weigh_card", Queue.WHAT_IF, _weigh_card, retried_by=Ability.DISCUSS)
