"""Public data sets that lie beside the checkout, because their licences keep them out of it."""

from pathlib import Path

import pytest


def public(name):
    path = Path(__file__).parents[3] / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"the public data is not in ../shared/data/{name}")
    return path
