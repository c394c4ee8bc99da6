"""Asks the model about one passage, unless it has answered that before."""

import json
import logging
import tempfile
from contextlib import suppress
from pathlib import Path

import contracts.retrieval  # noqa: F401 - turns Haystack's telemetry off before it loads

# isort: split
import openai
from haystack.components.generators.chat import OpenAIChatGenerator
from haystack.dataclasses import ChatMessage
from haystack.utils import Secret

from contracts.domain.codec import fingerprint
from contracts.extraction.llm.schema import INSTRUCTIONS, Reply
from contracts.extraction.llm.settings import LlmSettings

logger = logging.getLogger(__name__)

_MOST_TOKENS = 4_000
_CACHE_FORMAT = 1


class EndpointError(Exception):
    """There is no use in asking again. The message completes "The language model ..."."""


class Endpoint:
    def __init__(self, settings: LlmSettings) -> None:
        self._settings = settings
        self._asking = (_CACHE_FORMAT, settings.url, settings.model, INSTRUCTIONS, _schema())
        self._generator = OpenAIChatGenerator(
            # Without a key of ours, the client would send the one in OPENAI_API_KEY.
            api_key=Secret.from_token(settings.api_key or "none"),
            model=settings.model,
            api_base_url=settings.url,
            timeout=settings.timeout,
            max_retries=settings.retries,
            http_client_kwargs={"follow_redirects": False},
            generation_kwargs={"response_format": Reply, "max_completion_tokens": _MOST_TOKENS},
        )

    def ask(self, headings: list[str], passage: str) -> Reply | None:
        """None if the reply does not fit the schema."""
        message = json.dumps({"headings": headings, "passage": passage}, ensure_ascii=False)
        folder = self._settings.cache
        path = folder / f"{fingerprint(self._asking, message)}.json" if folder else None
        if path:
            with suppress(OSError, ValueError):
                return Reply.model_validate_json(path.read_bytes())
        reply = self._request(message)
        if path and reply:
            _keep(path, reply)
        return reply

    def close(self) -> None:
        if self._generator.client:
            self._generator.client.close()

    def _request(self, message: str) -> Reply | None:
        messages = [ChatMessage.from_system(INSTRUCTIONS), ChatMessage.from_user(message)]
        try:
            replies = self._generator.run(messages)["replies"]
            return Reply.model_validate_json(replies[0].text or "")
        except openai.APITimeoutError as error:
            seconds = self._settings.timeout
            raise EndpointError(f"did not answer within {seconds:g} seconds") from error
        except openai.APIConnectionError as error:
            raise EndpointError("could not be reached") from error
        except openai.APIStatusError as error:
            raise EndpointError(f"answered with HTTP status {error.status_code}") from error
        except Exception as error:  # the client trusts a reply's shape, and fails as it happens to
            logger.info("Unusable reply from the language model: %s", type(error).__name__)
            return None


def _schema() -> str:
    return fingerprint(Reply.model_json_schema())


def _keep(path: Path, reply: Reply) -> None:
    """Replies quote the contract, so only their owner may read them."""
    try:
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=path.parent, delete=False) as draft:
            draft.write(reply.model_dump_json().encode())
        Path(draft.name).replace(path)
    except OSError as error:
        logger.warning("The language model's reply could not be cached: %s", error)
