import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import binpack_cli

if "libasan" in os.environ.get("LD_PRELOAD", ""):
    assert "sanitized" in binpack_cli.__file__, "the sanitizers would watch a build without their checks"

# Idle threads of OpenBLAS would spin for a tenth of a second in each of the many processes that import NumPy.
os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")

pytest.register_assert_rewrite("tests.process")

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared_data():
    """Other people's instances with their right answers. They are not part of the project."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("../shared/data is absent")
    return folder


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
