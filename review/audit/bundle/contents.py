"""What a bundle holds. Each field of `Contents` is the JSON file of that name."""

import re
from dataclasses import dataclass
from datetime import datetime
from pathlib import PurePosixPath
from typing import Any

from contracts.domain.questions import Answer, Question
from contracts.domain.rules import Rule
from contracts.domain.standing import RepairStep, Standing
from planning.domain.explanation import Card
from planning.domain.master import MasterData
from planning.domain.plan import Cost, Plan
from planning.domain.problem import ApprovedAlternate

FORMAT = "contract2plan-audit-bundle"
VERSION = 1
MANIFEST = "manifest.json"
SIGNATURE = "manifest.sig"
EVENTS = "events.jsonl"
SUMMARY = "summary.html"


@dataclass(frozen=True, slots=True)
class BundledDocument:
    name: str
    sha256: str
    version: int
    scanned: bool  # some of its text came from OCR

    @property
    def original_path(self) -> str:
        suffix = PurePosixPath(self.name).suffix
        safe = re.fullmatch(r"\.[A-Za-z0-9]{1,8}", suffix)
        return f"documents/{self.sha256}{suffix if safe else ''}"

    @property
    def text_path(self) -> str:
        return f"texts/{self.sha256}.txt"


@dataclass(frozen=True, slots=True)
class Heading:
    plan: int
    made_at: datetime
    exported_by: str
    exported_at: datetime
    what_if: bool
    sign_offs: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Contents:
    heading: Heading
    documents: tuple[BundledDocument, ...]
    tables: MasterData
    terms: tuple[Standing, ...]
    repairs: tuple[RepairStep, ...]
    open_questions: tuple[Question, ...]
    answers: tuple[Answer, ...]
    rules: tuple[Rule, ...]
    alternates: tuple[ApprovedAlternate, ...]
    plan: Plan
    cost: Cost
    cards: tuple[Card, ...]
    checklist: dict[str, Any]
