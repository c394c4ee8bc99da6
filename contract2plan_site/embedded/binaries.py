from importlib.util import find_spec
from pathlib import Path

from contracts.domain.errors import BadInputError


def wheel_folder(package: str, *, server: str, variable: str) -> Path:
    """Find a wheel's programs without importing its wrapper, which we do not use."""
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        raise BadInputError(
            f"There is no embedded {server} for this system. Set {variable} to a server of yours."
        )
    return Path(spec.origin).parent
