import os
import signal

# Before NumPy loads. Its spinning threads would starve the other test processes.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import matplotlib
import pytest
from hypothesis import HealthCheck, settings

from netsway import _core
from netsway.execution import run

# A shell's background jobs ignore Ctrl-C, and Python then sets no handler for it.
signal.signal(signal.SIGINT, signal.default_int_handler)
matplotlib.use("Agg")
settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    max_examples=40,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile(
    "long", settings.get_profile("quick"), derandomize=False, max_examples=1000
)
settings.load_profile("quick")


@pytest.fixture(
    params=[isa for isa in _core.Isa if _core.cpu_supports(isa)], ids=lambda isa: isa.name
)
def isa(request, monkeypatch):
    """Runs a test once on each instruction set that this CPU has."""
    monkeypatch.setattr(run, "ISA", request.param)
