import pytest

from rig.virtual.scpi_rig import ScpiRig
from tests.support.bench import Bench
from tests.support.plans import make_plan


@pytest.fixture
def bench(tmp_path):
    made = []

    def make(instrument=ScpiRig, station=None, **changes):
        folder = tmp_path / str(len(made))
        folder.mkdir()
        made.append(Bench(folder, make_plan(**changes), instrument, station))
        return made[-1]

    yield make
    for each in made:
        each.server.close()
