import pytest

import plantopt
from tests.awkward import awkward_plant


@pytest.fixture(scope="session")
def saved(tmp_path_factory):
    """A plan of a plant with awkward names, and the folder that holds it in every format."""
    folder = tmp_path_factory.mktemp("saved")
    suffixes = ("html", "xlsx", "csv", "ics", "json", "lp", "mps")
    out = [folder / f"plan.{suffix}" for suffix in suffixes]
    return plantopt.plan(awkward_plant(folder), gap=0, out=out), folder
