#!/usr/bin/env python
"""Django's commands, on the data folder of `make demo` unless CONTRACT2PLAN_DATA_DIR is set."""

import os
import sys
import warnings
from contextlib import nullcontext
from pathlib import Path

from django.core.management import execute_from_command_line

from contract2plan_site.config import variable
from contract2plan_site.installation import configure, connected
from contracts.domain.errors import BadInputError

NEED_NO_SERVER = {"check", "diffsettings", "findstatic", "help", "makemigrations", "version"}


def main() -> None:
    os.environ.setdefault(variable("data_dir"), str(Path(__file__).parent / ".data"))
    command = sys.argv[1] if len(sys.argv) > 1 else "help"
    warnings.filterwarnings("ignore", "Got an error checking a consistent migration history")
    try:
        config = configure()
        with nullcontext() if command in NEED_NO_SERVER else connected(config):
            execute_from_command_line(sys.argv)
    except BadInputError as error:
        print(error, file=sys.stderr)
        sys.exit(2)


if __name__ == "__main__":
    main()
