"""`python -m tests.released.reopen DATA_DIR` opens all that a restored installation holds."""

import io
import json
import sys
from pathlib import Path

from contract2plan_site.installation import configure, connected, migrate


def open_everything():
    from django.test import Client

    from contracts.models import Document
    from planning import pipeline
    from planning.models import Plan, TermInForce
    from planning.selectors import pinned_case
    from review import services
    from review.audit.chain import chain_faults
    from review.models import Event, Task, User
    from review.selectors import current_case

    admin = User.objects.get(username="admin")
    client = Client(SERVER_NAME="localhost")
    client.force_login(admin)
    pages = [
        *("/", "/plans/", "/terms/", "/data/", "/audit/", "/admin/policy/"),
        *(f"/queue/{task.pk}/" for task in Task.objects.all()),
        *(f"/terms/{term.fingerprint}/" for term in TermInForce.objects.all()),
        *(
            f"/documents/{document.sha256}/{part}"
            for document in Document.objects.all()
            for part in ("", "pages/1/", "pages/1.png", "original/")
        ),
        *(
            f"/plans/{plan.pk}/{part}"
            for plan in Plan.objects.all()
            for part in ("", "orders/0/", "stock/", "network/", "download/data/")
        ),
    ]
    released = Plan.objects.get(sign_offs__step="released")
    services.export_bundle(plan=released, target=io.BytesIO(), actor=admin)
    cases = (current_case(), pinned_case(released))
    return {
        "broken_pages": [page for page in pages if client.get(page).status_code != 200],
        "chain_faults": list(chain_faults(Event.objects.values().iterator())),
        "cost": float(released.cost.total),
        "costs_now": [float(pipeline.run_case(case).replay.cost.total) for case in cases],
    }


if __name__ == "__main__":
    with connected(configure(Path(sys.argv[1]))):
        migrate()
        print(json.dumps(open_everything()))
