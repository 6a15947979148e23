"""What was written against a release, or stored by it, still works."""

import importlib
import json
import pickle
from dataclasses import fields
from functools import cache

import numpy as np
import pytest

import sislib
from sisbook import chapter
from sisbook.stored import latin_squares

from .v0_1 import jobs as v0_1
from .v0_2 import jobs as v0_2
from .v0_3 import jobs as v0_3

RELEASES = {"0.1": v0_1, "0.2": v0_2, "0.3": v0_3}
NAMES = {
    release: json.loads((jobs.HERE / "names.json").read_text())
    for release, jobs in RELEASES.items()
}


@cache
def results(release):
    return pickle.loads((RELEASES[release].HERE / "results.pickle").read_bytes())


@pytest.mark.parametrize(("release", "module"), [(r, m) for r in NAMES for m in NAMES[r]])
def test_every_name_imports_with_its_parameters(release, module):
    loaded = importlib.import_module(module)
    for name, released in NAMES[release][module].items():
        now = v0_1.parameters(getattr(loaded, name)).split()
        assert [word for word in now if word in released.split()] == released.split(), name


@pytest.mark.parametrize("jobs", [v0_2, v0_3], ids=["0.2", "0.3"])
def test_every_flag_notebook_parameter_and_page_is_still_there(jobs):
    released, now = json.loads((jobs.HERE / "interface.json").read_text()), v0_2.interface()
    assert set(released["pages"]) <= set(now["pages"])
    for kind in "flags", "parameters":
        for owner, names in released[kind].items():
            assert set(names) <= set(now[kind][owner]), owner


def test_an_old_path_is_the_new_module(monkeypatch):
    names = {}
    exec("from sislib.tally import *", names)
    assert names["Tally"] is sislib.tally.Tally is sislib.results.tally.Tally
    monkeypatch.setattr("sislib.stopping.CAP_SECONDS", 7)
    assert sislib.running.stopping.CAP_SECONDS == 7
    with pytest.raises(ImportError):
        importlib.import_module("sislib.never_was")


@pytest.mark.parametrize("release", RELEASES)
def test_pickled_results_open_whole(release):
    saved = results(release)
    assert all(repr(result) for result in saved.values())
    assert isinstance(saved["paper"], sislib.Estimate)
    low, high = saved["paper"].log_interval()
    assert low < saved["paper"].log_value < high
    assert saved["matchings"].marginals().mean.sum(axis=0) == pytest.approx(1)
    assert sislib.exact_permanent(saved["named"]) == (1 if release == "0.1" else 10)


def test_pickled_marginals_and_draws_keep_their_names_and_intervals():
    saved = results("0.1")
    assert saved["matchings"].marginals().mean == pytest.approx(saved["marginals"].mean)
    saved = results("0.2")
    row, column, chance = saved["exact-marginals"].named()[0]
    assert (row, column, chance.exact, chance.mean) == ("a", "x", True, pytest.approx(5 / 21))
    assert saved["draws-tiny"].named()[0][0] == (0, saved["draws-tiny"].matchings[0, 0])
    for name in "expectation", "marginals":
        low, high = saved[name].interval()
        assert np.min(high - low) >= 0 and np.max(high - low) > 0
    assert saved["proven"].half_width() <= 0.05


def test_a_saved_chapter_gets_the_parameters_that_it_lacks(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(chapter, "set_defaults", lambda **_: None)
    saved = {"seed": 7}
    assert chapter.Chapter("your_matrix", saved).settings["seed"] == 7
    # The released notebook looks up each field of ReadOptions among its globals.
    assert {saved[option.name] for option in fields(sislib.reading.ReadOptions)} == {"auto"}


def test_the_stored_repeat_of_the_latin_tables_loads_whole():
    file = v0_3.HERE / "latin_repeated.json"
    counts = latin_squares.load(file).counts
    for run in json.loads(file.read_text())["runs"]:
        assert run["estimate"].items() <= vars(counts[run["n"]]).items()
