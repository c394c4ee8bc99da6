"""The `contract2plan` command. A command imports what it needs only when it is chosen."""

import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module

from contract2plan_site.cli.arguments import parser
from contract2plan_site.cli.console import Exit, say
from contracts.domain.errors import BadInputError


def main(arguments: Sequence[str] | None = None) -> int:
    options = vars(parser().parse_args(arguments))
    module, function = options.pop("handler").split(":")
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that clean-up runs
    try:
        status: Exit = getattr(import_module(f"{__name__}.{module}"), function)(**options)
    except BadInputError as error:
        say(*str(error).splitlines())
        return Exit.BAD_INPUT
    except KeyboardInterrupt:
        return Exit.INTERRUPTED
    except BrokenPipeError:  # `| head` has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return Exit.PIPE_CLOSED
    except OSError as error:
        if error.filename is None:
            raise
        say(f"{error.filename}: {error.strerror}")
        return Exit.BAD_INPUT
    return status
