import datetime as dt

import pytest
import yaml
from hypothesis import HealthCheck, settings
from typer.testing import CliRunner

import plantopt
from plantopt.cli.app import app

settings.register_profile(
    "quick",
    max_examples=40,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


@pytest.fixture(scope="session", autouse=True)
def _cache_of_its_own(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PLANTOPT_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture
def write(tmp_path):
    """Write a plant, given as YAML text or as a dict, and return its path."""

    def write_plant(content, name="plant.yaml"):
        if isinstance(content, dict):
            content = yaml.safe_dump({"as_of": dt.date.today()} | content, sort_keys=False)
        path = tmp_path / name
        path.write_bytes(content.encode("utf-8") if isinstance(content, str) else content)
        return path

    return write_plant


@pytest.fixture
def load(write):
    return lambda content: plantopt.load(write(content))


@pytest.fixture
def problems(load):
    """The problems that loading a bad plant reports."""

    def refused(content):
        with pytest.raises(plantopt.InputError) as caught:
            load(content)
        return caught.value.problems

    return refused


@pytest.fixture
def run():
    """Run the command line in this process."""
    return lambda *words: CliRunner().invoke(app, list(map(str, words)), env={"COLUMNS": "80"})
