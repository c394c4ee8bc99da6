"""An OpenAI-compatible endpoint on loopback, which answers as a test tells it to."""

import json
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

_UNSTATED = ("amount", "shortest", "unit", "currency", "window", "units_per_price", "rule")


def proposal(field, quote, **stated):
    blank = dict.fromkeys((*_UNSTATED, "incoterm", "caveat"))
    return {
        **blank,
        "tiers": [],
        "parts": [],
        "places": [],
        "field": field,
        "quote": quote,
        **stated,
    }


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        request = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        self.server.requests.append({**request, "headers": self.headers})
        answer = self.server.answer(json.loads(request["messages"][-1]["content"])["passage"])
        content = answer if isinstance(answer, str) else json.dumps({"terms": answer})
        choice = {
            "index": 0,
            "finish_reason": "stop",
            "message": {"role": "assistant", "content": content},
        }
        completion = {"id": "1", "object": "chat.completion", "created": 0, "model": "test"}
        body = json.dumps({**completion, "choices": [choice]}).encode()
        with suppress(ConnectionError):
            self.send_response(answer if isinstance(answer, int) else 200)
            self.send_header("Content-Type", "application/json")
            self.send_header("Content-Length", str(len(body)))
            self.send_header("Retry-After-Ms", "1")
            self.end_headers()
            self.wfile.write(body)

    def log_message(self, *arguments):
        pass


@contextmanager
def model_server(answer):
    """`answer(passage)` gives a list of proposals, the text of a reply, or an HTTP status."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.answer, server.requests = answer, []
        server.url = f"http://127.0.0.1:{server.server_port}/v1"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
