import pytest

from tests.support.bench import Bench
from tests.support.plans import make_plan


@pytest.fixture
def bench(tmp_path):
    made = []

    def make(**changes):
        folder = tmp_path / str(len(made))
        folder.mkdir()
        made.append(Bench(folder, make_plan(**changes)))
        return made[-1]

    yield make
    for each in made:
        each.server.close()
