"""Whatever worked with a release still works, and gives the same."""

import base64
import json
import pickle
from pathlib import Path

import numpy as np
import pytest

from tests.released import record


@pytest.fixture(params=sorted(Path(__file__).parent.glob("*.json")), ids=lambda path: path.stem)
def release(request):
    return json.loads(request.param.read_text("utf-8"))


def differences(old, new, place=""):
    if isinstance(old, dict):
        for name in old:
            yield from differences(old[name], new.get(name, "absent"), f"{place}/{name}")
    elif isinstance(old, list):
        for pair in zip(old, new, strict=True):
            yield from differences(*pair, place)
    elif new != (pytest.approx(old, 1e-8, 1e-11, nan_ok=True) if isinstance(old, float) else old):
        yield f"{place}: was {old}, is {new}"


def test_every_name_takes_its_old_arguments(release):
    now = record.arguments()
    for name, old in release["arguments"].items():
        assert [argument for argument in now[name] if argument in old] == old, name
        for added in set(now[name]) - set(old):
            assert "=" in added, name
            assert "KEYWORD_ONLY" in added or now[name].index(added) >= len(old), name


def test_results_are_the_same(release):
    old, new = release["results"], record.results()
    # It solves to the last bit, so one release can differ by a pass in each step between machines.
    was, now = (side["implicit_euler"].pop("gradient_calls")["entries"] for side in (old, new))
    assert np.diff(now) == pytest.approx(np.diff(was), abs=1)
    assert list(differences(old, new)) == []


def test_pickles_open_whole(release):
    stored, contents = release["pickled"]
    assert list(differences(contents, record.plain(pickle.loads(base64.b64decode(stored))))) == []


def test_pages_and_labels_stay(release):
    assert set(release["addresses"]) <= set(record.addresses())
