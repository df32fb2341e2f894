import gc
import re
import uuid

import pytest
from hypothesis import HealthCheck, settings

from revc.cli import main
from revc.search import job

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_collection_finish():
    """Or the cycle collector walks Cirq and Qiskit again and again."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(autouse=True)
def empty_cache(tmp_path_factory, monkeypatch):
    """A test that shortens the search must not leave its plans to another."""
    folder = tmp_path_factory.getbasetemp() / "plans" / uuid.uuid4().hex
    monkeypatch.setenv("REVC_CACHE_DIR", str(folder))
    return folder


@pytest.fixture
def small_functions_whole(monkeypatch):
    """On few bits a whole chain becomes one table, which would leave nothing to plan."""
    whole = re.compile("fewer|shorter|table")
    monkeypatch.setattr(job, "RECIPES", [r for r in job.RECIPES if not whole.search(r.name)])


@pytest.fixture
def command(capsys):
    """Runs `revc` in this process, and returns its status, output and messages."""

    def run(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def saved(tmp_path):
    def save(content, name="program.rev"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save
