"""One small run of each kind of task, in the words of release 0.1.0.

With that release on the path, ``python -P jobs.py`` wrote the files beside this one.
"""

import ast
import importlib
import inspect
import json
import pickle
import pkgutil
from functools import partial
from pathlib import Path

import numpy as np

import sislib
from sislib import cards, checkpoint, families, latin

HERE = Path(__file__).parent


def permutations(n, count):
    rng = np.random.default_rng(0)
    return sum(np.eye(n)[rng.permutation(n)] for _ in range(count))


def permanent(A, **goal):
    return partial(sislib.estimate_permanent, A, **goal)


SMALL = families.block_model(12, 0.9, 0.3, rng=0)
JOBS = {
    "paper": permanent(SMALL, samples=3000, method="paper"),
    "uniform": permanent(SMALL, samples=3000, method="uniform"),
    "look-ahead": permanent(SMALL, samples=3000),
    "look-ahead-rtol": permanent(SMALL, rtol=0.02),
    "trees": permanent(families.block_model(40, 0.8, 0.6, rng=0), samples=300),
    "sweep": permanent(families.dimers(6, 6, 4), samples=4000),
    "random-sparse": permanent(permutations(100, 4), samples=4000),
    "matchings": partial(sislib.sample_matchings, SMALL, 200),
    "latin-paper": partial(latin.estimate_count, 6, samples=1000, method="paper"),
    "latin-auto": partial(latin.estimate_count, 7, samples=2000),
    "rectangles": partial(latin.sample_rectangles, 5, samples=64),
    "parity": partial(latin.odd_row_distribution, 6, samples=2000),
    "cards-greedy": partial(cards.simulate, [3, 3, 2], 1000),
    "cards-sis": partial(cards.simulate, [3, 3, 2], 300, "sis", samples=10),
    "cards-compare": partial(cards.compare, [2, 2, 2], 100, samples=[10]),
}


def public_names(package=sislib):
    """Each module's own public names, with the parameters of its functions and classes."""
    found = {}
    for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
        if module.name == "sislib.__main__":
            continue
        loaded = importlib.import_module(module.name)
        names = []
        for node in ast.parse(inspect.getsource(loaded)).body:
            targets = getattr(node, "targets", [getattr(node, "target", node)])
            names += [getattr(target, "name", getattr(target, "id", "_")) for target in targets]
        found[module.name] = {
            name: parameters(getattr(loaded, name)) for name in names if not name.startswith("_")
        }
    return found


def parameters(thing):
    thing = getattr(thing, "py_func", thing)
    ours = getattr(thing, "__module__", "").startswith(("sislib", "sisbook", "verdicts"))
    if not ours or not (inspect.isfunction(thing) or inspect.isclass(thing)):
        return ""
    try:
        return " ".join(inspect.signature(thing).parameters)
    except ValueError:  # an exception has no signature
        return ""


if __name__ == "__main__":
    results = {
        name: job(rng=1, checkpoint=HERE / "checkpoints" / f"{name}.sqlite")
        for name, job in JOBS.items()
    }
    checkpoint.SECONDS_BETWEEN_SAVES = 0
    (HERE / "checkpoints" / "folder").mkdir()
    JOBS["look-ahead"](rng=1, checkpoint=HERE / "checkpoints" / "folder")
    results["named"] = sislib.NamedMatrix(np.eye(2), ("a", "b"), ("x", "y"))
    results["advice"] = cards.advise([2, 2, 2], [])
    results["marginals"] = results["matchings"].marginals()
    (HERE / "results.pickle").write_bytes(pickle.dumps(results))
    (HERE / "names.json").write_text(json.dumps(public_names(), indent=1) + "\n")
