"""Samples that several tests use, and the reference material where it is at hand."""

import os
from pathlib import Path

import numpy as np
import pytest

from plantopt.life import Sample
from tests.samples import ROOT

REFERENCE = Path(os.environ.get("PLANTOPT_DATA", ROOT.parent / "shared" / "data")).parent
needs_reference = pytest.mark.skipif(
    not (REFERENCE / "cases").is_dir(), reason="no reference cases beside PLANTOPT_DATA"
)

FAILURES, SUSPENSIONS = [410, 620, 750, 880, 1040, 1310], [500, 900, 1400]
BASE = Sample.from_lives(FAILURES, SUSPENSIONS)
# Ball bearings, in millions of revolutions (Thoman, 1968).
BEARINGS = [17.88, 28.92, 33.0, 41.52, 42.12, 45.6, 48.48, 51.84, 51.96, 54.12, 55.56, 67.8]
BEARINGS += [68.64, 68.64, 68.88, 84.12, 93.12, 98.64, 105.12, 105.84, 127.92, 128.04, 173.4]


def stopped(failures, lives):
    """A test that ended at the last of these failures."""
    return Sample.from_lives(failures, [max(failures)] * (lives - len(failures)))


def suspended(random, shape, size):
    """Weibull lives of scale one, about half of them suspended at random."""
    lives, ends = random.weibull(shape, (2, size))
    return Sample.of(np.minimum(lives, ends), lives <= ends)
