"""Fingerprints of what a plan rests on. When one changes, the plan is stale."""

import hashlib

from contracts.domain.codec import fingerprint, to_data, to_json
from planning.domain.master import MasterData
from planning.domain.outcome import Verdict


def data_basis(master: MasterData) -> str:
    return hashlib.sha256(to_json(master)).hexdigest()


def terms_basis(verdict: Verdict) -> str:
    """Covers what the terms demand, and not why: confirming an assumption changes nothing."""
    demands = (to_data(rule) | {"origin": None} for rule in (*verdict.rules, *verdict.alternates))
    return fingerprint(sorted(map(fingerprint, demands)))
