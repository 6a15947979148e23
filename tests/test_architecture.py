"""The architecture page is true: its examples work, and the code that it points to is there."""

import math
import re
import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType

import numpy as np
import pytest

import sislib
from sislib.exact import methods
from sislib.exact.method import Question, Request
from sislib.graphs.bordered import bordered
from sislib.samplers import choice

PAGE = (Path(__file__).parents[1] / "book" / "architecture.md").read_text(encoding="utf-8")
PLACES = re.findall(r"\| `([\w/]+)\.py` \| `(\w+)` \|", PAGE)


def example(path, monkeypatch):
    """The page's listing of this file, as a module."""
    module = ModuleType(path.removesuffix(".py").replace("/", "."))
    monkeypatch.setitem(sys.modules, module.__name__, module)
    exec(re.search(rf"```python\n# {path}\n(.*?)```", PAGE, re.DOTALL)[1], vars(module))
    return module


def test_the_tables_name_real_functions():
    assert len(PLACES) >= 13
    for file, name in PLACES:
        assert name in vars(import_module(f"sislib.{file.replace('/', '.')}")), (file, name)


def test_the_toy_sampler_is_chosen_and_is_right(monkeypatch):
    toy = example("sislib/samplers/shuffling.py", monkeypatch)
    monkeypatch.setattr(choice, "CANDIDATES", (*choice.CANDIDATES, toy))
    drawn, log_weights = [], toy.Shuffling.log_weights

    def counted(self, samples, rng):
        drawn.append(samples)
        return log_weights(self, samples, rng)

    monkeypatch.setattr(toy.Shuffling, "log_weights", counted)
    # Each fixed point has the factor 1.25, and their number is as good as Poisson.
    count = sislib.estimate_permanent(1 + np.eye(40) / 4, samples=100_000, rng=1)
    assert sum(drawn) >= count.samples == 100_000
    assert count.log_value == pytest.approx(math.lgamma(41) + 0.25, abs=0.004)


def test_the_toy_exact_method_is_chosen_and_is_right(monkeypatch):
    toy = example("sislib/exact/constant.py", monkeypatch)
    monkeypatch.setitem(methods.split.__kwdefaults__, "methods", (*methods.METHODS, toy))
    count = sislib.estimate_permanent(np.full((100, 100), 3))
    assert count.exact
    assert abs(count.log_value - math.log(math.factorial(100) * 3**100)) <= count.error_bound
    request = Request(Question.LOG_TOTAL, seconds=1)
    assert toy.forecast(bordered(1 + np.eye(5)), request, 1) is None
