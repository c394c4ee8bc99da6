"""`contract2plan verify-audit`."""

from pathlib import Path

from contract2plan_site.cli.console import Exit, show
from review.audit.bundle import verify_bundle


def verify_audit(*, bundle: Path, public_key: Path | None) -> Exit:
    findings = verify_bundle(bundle, public_key.read_bytes() if public_key else None)
    show(
        *(f"ok     {check}" for check in findings.passed),
        *(f"note   {note}" for note in findings.notes),
        *(f"FAULT  {fault}" for fault in findings.faults),
        "This bundle fails its checks." if findings.faults else "This bundle passes its checks.",
    )
    return Exit.FAILED if findings.faults else Exit.DONE
