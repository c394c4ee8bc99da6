"""The settings and versions that a plan was made with, so that it can be made again."""

import platform
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from pydantic import TypeAdapter

from contracts.domain.codec import to_data
from contracts.domain.questions import GatePolicy
from contracts.domain.terms import Term
from planning.domain.problem import SolveOptions

_PACKAGES = (
    "contract2plan",
    "django",
    "haystack-ai",
    "highspy",
    "ortools",
    "pymupdf",
    "rapidocr",
    "wordllama",
)
_PRECEDENCE = (
    "The later effective date wins.",
    "Explicit amendment wording wins.",
    "A signed addendum beats a signed agreement or awarded tender, then a price list, catalogue "
    "or quote, then an email, draft or unawarded tender. In one document the narrower scope wins. "
    "An internal policy only tightens.",
    "Against a signed term, a later unsigned document may tighten a limit, but never loosens one "
    "or changes a price. Either way a question is raised.",
    "Limits that are still tied merge to the strictest value. Any other tie blocks the plan.",
)


def checklist(policy: GatePolicy, options: SolveOptions) -> dict[str, Any]:
    # These bring Haystack with them, and only workers need it.
    from contracts.extraction.llm import LlmSettings
    from contracts.extraction.llm.schema import INSTRUCTIONS
    from contracts.retrieval.queries import QUERIES

    llm = LlmSettings.from_environment()
    return {
        "term_schema": TypeAdapter(Term).json_schema(mode="serialization"),
        "retrieval_queries": {
            field: {"keywords": query.keywords, "phrasings": query.phrasings}
            for field, query in QUERIES.items()
        },
        "language_model": {"model": llm and llm.model, "instructions": INSTRUCTIONS},
        "precedence": _PRECEDENCE,
        "gate_policy": to_data(policy),
        "solver": to_data(options),
        "infeasibility": "a minimal conflicting set, then the smallest relaxation",
        "versions": {"python": platform.python_version()} | {p: _version(p) for p in _PACKAGES},
    }


def _version(package: str) -> str | None:
    try:
        return version(package)
    except PackageNotFoundError:
        return None
