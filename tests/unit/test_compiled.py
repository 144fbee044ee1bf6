"""Where machine code is kept, and the vector operations that kernels use."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest

import quakesweep
from quakesweep._numba import simd

SCRIPT = """
import os, numpy as np
from quakesweep.motions import oscillators, spectra
from quakesweep.motions.motion import Motion
found = spectra.spectral_acceleration(Motion("", np.ones(400), 0.01, "", ""), np.array([1.0]), 0.0)
hits = sum(sum(each.stats.cache_hits.values()) for each in vars(oscillators).values() if hasattr(each, "stats"))
print(round(found[0], 3), hits, os.environ["QUAKESWEEP_CACHE"])
"""


def doubled_step(cache, **variables):
    """A step of load gives twice its static response. Returns the cache's hits, and its folder."""
    environment = os.environ | {"QUAKESWEEP_CACHE": str(cache), **variables}
    done = subprocess.run([sys.executable, "-c", SCRIPT], env=environment, capture_output=True, text=True, check=True)
    found, hits, folder = done.stdout.strip().split(maxsplit=2)
    assert float(found) == 2
    return int(hits), Path(folder)


@pytest.mark.slow
def test_each_kind_of_processor_compiles_once_into_a_folder_of_its_own(tmp_path):
    cache, copy = tmp_path / "cache", {"PYTHONPATH": str(tmp_path)}  # an install elsewhere shares the code
    shutil.copytree(Path(quakesweep.__file__).parent, tmp_path / "quakesweep")
    hits = [doubled_step(cache, **other)[0] for other in ({}, {"NUMBA_CPU_NAME": "generic"}, copy)]
    assert hits == [0, 0, 1]
    assert len(list(cache.iterdir())) == 2


@pytest.mark.slow
def test_a_cache_that_cannot_be_written_gives_way_to_a_private_one(tmp_path):
    (tmp_path / "file").touch()
    _, private = doubled_step(tmp_path / "file" / "cache")
    assert tmp_path not in private.parents
    assert not private.exists()
    assert not list(Path(quakesweep.__file__).parent.rglob("*.nbi"))


def test_lanes_do_what_numpy_does():
    @numba.njit
    def all_of_them(numbers, results):
        a, b = simd.load(numbers, 1), simd.load(numbers, 9)
        simd.store(results, 0, simd.absolute(a * b - simd.broadcast(2)) / simd.maximum(a, b) + simd.minimum(a, b))
        simd.store(results, 8, simd.where_greater(a, b, b, a + b))
        return simd.reduce_sum(a), simd.reduce_max(b), simd.greater(a, b)

    numbers, results = np.random.default_rng(0).normal(size=17), simd.aligned_zeros(2, 8)
    a, b = numbers[1:].reshape(2, 8)
    np.testing.assert_allclose(all_of_them(numbers, results), [a.sum(), b.max(), (a > b) @ 2 ** np.arange(8)])
    expected = np.abs(a * b - 2) / np.maximum(a, b) + np.minimum(a, b), np.where(a > b, b, a + b)
    np.testing.assert_allclose(results, expected)
    assert results.ctypes.data % 64 == 0
