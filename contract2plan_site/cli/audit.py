"""`contract2plan verify-audit`."""

from pathlib import Path

from contract2plan_site.cli.console import Exit, show
from contracts.domain.errors import BadInputError
from review.audit.bundle import verify_bundle


def verify_audit(*, bundle: Path, public_key: Path | None) -> Exit:
    try:
        pem = public_key.read_bytes() if public_key else None
    except OSError as error:
        raise BadInputError(f"{public_key}: {error.strerror}") from None
    findings = verify_bundle(bundle, pem)
    show(
        *(f"ok     {check}" for check in findings.passed),
        *(f"note   {note}" for note in findings.notes),
        *(f"FAULT  {fault}" for fault in findings.faults),
        "This bundle fails its checks." if findings.faults else "This bundle passes its checks.",
    )
    return Exit.FAILED if findings.faults else Exit.DONE
