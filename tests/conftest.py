import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, is_hypothesis_test, settings
from hypothesis.internal.conjecture import providers

from random_grammars import how_many

ROOT = Path(__file__).parent.parent
DATA = Path(os.environ.get("HORNGRAM_DATA") or ROOT.parent / "shared" / "data")

# Hypothesis also draws the constants of whatever modules are imported by then. The examples would
# then depend on the order of the tests, and a failure could not be had again.
_NO_CONSTANTS = providers.Constants()
providers._get_local_constants = lambda: _NO_CONSTANTS
settings.register_profile(
    "seeded",
    derandomize=True,
    phases=[Phase.explicit, Phase.generate],  # A smaller seed is no simpler grammar.
    deadline=None,
    database=None,
    max_examples=how_many(40, deep=200),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

UNTRACED_FILES = {
    "test_bridge.py",
    "test_host.py",
    "test_large_inputs.py",
    "test_limits.py",
    "test_public_grammars.py",
}


def pytest_itemcollected(item):
    """Marks the properties and the tests of time and size, for `scripts/test --deep`."""
    if item.path.name in UNTRACED_FILES or is_hypothesis_test(item.function):
        item.add_marker("untraced")


@pytest.fixture(autouse=True, scope="session")
def _environment(tmp_path_factory):
    # The workers of one run share a cache, so that a large grammar is compiled once.
    own = tmp_path_factory.getbasetemp()
    run = own.parent if "PYTEST_XDIST_WORKER" in os.environ else own
    os.environ["HORNGRAM_CACHE"] = str(run / "cache")
    os.environ["PYTHONPATH"] = str(ROOT / "pybridge")
    os.environ["COLUMNS"] = "100"


@pytest.fixture(scope="session")
def data():
    if not DATA.is_dir():
        pytest.skip("the public grammars are not here; HORNGRAM_DATA names their folder")
    return DATA


@pytest.fixture
def write(tmp_path):
    def write_file(name, content):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write_file


def _run(command, stdin="", **environment):
    return subprocess.run(
        list(map(str, command)),
        input=stdin,
        capture_output=True,
        encoding="utf-8",
        env=os.environ | environment,
        timeout=300,
    )


@pytest.fixture(scope="session")
def cli():
    """Runs the real command, which must never end in a traceback."""

    def run(*arguments, **options):
        done = _run([sys.executable, "-m", "horngram", *arguments], **options)
        assert "Traceback" not in done.stderr
        return done

    return run


@pytest.fixture(scope="session")
def python():
    return lambda program, **options: _run([sys.executable, "-c", program], **options)
