import os

import pytest
from hypothesis import settings

# Small matrices gain nothing from threads, and tests already run side by side.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

pytest.register_assert_rewrite("tests.readback", "tests.random_designs.checks")

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
