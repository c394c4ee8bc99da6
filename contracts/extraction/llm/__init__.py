"""The optional second reader: a language model behind any OpenAI-compatible endpoint."""

from contracts.extraction.llm.reader import ModelReading, read_with_model, second_reading
from contracts.extraction.llm.reconciling import reconcile
from contracts.extraction.llm.settings import LlmSettings

__all__ = ["LlmSettings", "ModelReading", "read_with_model", "reconcile", "second_reading"]
