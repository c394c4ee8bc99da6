"""The web server, on a socket that `serve` hands down: `python -m contract2plan_site.web FD`."""

import signal
import socket
import sys

import waitress
from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

from contract2plan_site.installation import configure


def main(descriptor: int) -> None:
    config = configure()
    application = get_wsgi_application()
    get_resolver().check()  # imports the views now, and not on somebody's first request
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # requests under way may finish
    waitress.serve(
        application,
        sockets=[socket.socket(fileno=descriptor)],
        threads=config.web_threads,
        connection_limit=500,
        asyncore_use_poll=True,
        # Django reads X-Forwarded-Proto, and only when the public address is https.
        clear_untrusted_proxy_headers=False,
        ident="Contract2Plan",
    )


if __name__ == "__main__":
    main(int(sys.argv[1]))
