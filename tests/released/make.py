"""`python -m tests.released.make` saves what this version stores, for later versions to open."""

import tempfile
from importlib.metadata import version
from pathlib import Path

from contract2plan_site.datadir import DataDir
from contract2plan_site.installation import configure, connected, migrate


def use_every_kind_of_record(target):
    from decimal import Decimal

    from contracts.domain.questions import DecideSubstitution, GatePolicy, SetTerm
    from contracts.domain.values import Duration, Field, TimeUnit
    from contracts.services import upload_document
    from planning.domain.what_if import ScaleDemand, WhatIf
    from review import services
    from review.services.exports import export_case
    from tests.support import cases
    from tests.support import installation as app
    from tests.support.documents import text_pdf

    analyst, legal, admin = (
        services.create_user(username=role, name=name, role=role, password=None, actor=None)
        for role, name in (("analyst", "Ana Ruiz"), ("legal", "Leo Hart"), ("admin", "Ada Minh"))
    )
    services.set_policy(policy=GatePolicy(repair_rounds=3), actor=admin)
    cap = "Allocation. Supplier is not obliged to deliver more than 250 units in any month."
    past = "supplier,item,site,quantity,due_date\nSUP-17,88321,MX-01,100,2027-01-02"
    app.load(lead=app.REDACTED_LEAD_TIME, cap=cap, past_orders=past, **app.WITH_ALTERNATE)
    run = app.run(analyst)
    addendum = text_pdf(*cases.addendum("The price of Part 88321 is $11.00 each.").splitlines())
    upload_document(name="addendum.pdf", data=addendum, actor=analyst)
    app.work()
    approval = DecideSubstitution(True, "88321", "88400", "FG", most=Decimal(40))
    services.add_comment(task=app.open_task("substitution"), text="Qualified.", actor=analyst)
    app.answer(app.open_task("substitution"), approval, legal)
    four_weeks = SetTerm(Field.LEAD_TIME, Duration(Decimal(4), TimeUnit.WEEK), "SUP-17")
    app.answer(app.open_task("lead_time"), four_weeks, analyst)
    app.work()
    plan = app.fresh(run).plan
    app.release(plan, analyst)
    more = WhatIf(demand=(ScaleDemand(Decimal(20)),))
    services.start_what_if(plan=plan, what_if=more, actor=analyst)
    app.work()
    (target / "case.zip").write_bytes(b"".join(export_case(actor=admin).chunks))
    with (target / "bundle.zip").open("wb") as bundle:
        services.export_bundle(plan=plan, target=bundle, actor=admin)


def main():
    target = Path(__file__).parent / version("contract2plan")
    target.mkdir()
    with tempfile.TemporaryDirectory() as folder, connected(configure(Path(folder))):
        from contract2plan_site.backup import write_backup

        migrate()
        use_every_kind_of_record(target)
        data = DataDir(Path(folder))
        write_backup(target / "backup.zip", data)
        (target / "signing-key.pub").write_bytes(data.public_key.read_bytes())


if __name__ == "__main__":
    main()
