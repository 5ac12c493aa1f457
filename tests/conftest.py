from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("quick", max_examples=60, derandomize=True, deadline=None, database=None)
settings.load_profile("quick")

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    """Never the cache of the PC that the tests run on."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("BEACHMARK_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def real_frames():
    folder = ROOT.parent / "shared" / "data" / "frames"
    if not folder.is_dir():
        pytest.skip("the public frames are not in ../shared/data; their licences keep them there")
    return folder
