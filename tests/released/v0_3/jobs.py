"""What release 0.3.0 (commit 8f61f6d) offered and stored.

With that release on the path, and ``tests/released`` as the package ``released``,
``python -m released.v0_3.jobs`` wrote the files beside this one.
"""

import json
import pickle
import shutil
import warnings
from functools import partial
from pathlib import Path

import numpy as np
from scipy import sparse

import sislib
from sislib import Logs, families

from ..v0_1.jobs import public_names
from ..v0_2 import jobs as v0_2
from ..v0_2.jobs import BOX, CLUTTER, DENSE, SMALL, SPARSE, count, draws, tracks, with_a_small_block

HERE = Path(__file__).parent


def logs_of(A):
    """Whole numbers, since the last digit of a logarithm depends on the processor."""
    return Logs(np.where(A != 0, -np.arange(A.size).reshape(A.shape) % 3, -np.inf))


def box_with_a_handle(length=300):
    """A long, thin loop leaves the box at one row and comes back at one column."""
    n, path = BOX.shape[0], sparse.eye_array(length) + sparse.eye_array(length, k=1)
    A = sparse.lil_array(sparse.block_diag([BOX, path]))
    A[0, n] = A[-1, 0] = 1
    return A.tocsr()


# Each kind of task once, and each of the names by which this release knew a part of a problem.
KEPT = """paper trees-rtol trees-part contraction-part box board-beside-box proven proven-part
proven-paper cavity unmatched-sweep unmatched-square unmatched-ungated unmatched-paper
matchings-own-q marginals marginals-ungated draws-faint draws-board expectation-chains latin-auto
latin-paper parity cards-compare"""
JOBS = {name: v0_2.JOBS[name] for name in KEPT.split()} | {
    "logs": count(logs_of(DENSE), samples=300),
    "logs-paper": count(logs_of(SMALL), samples=500, method="paper"),
    "logs-uniform": count(logs_of(SMALL), samples=500, method="uniform"),
    "logs-proven": count(logs_of(DENSE), samples=500, proven=True),
    "logs-matchings": partial(sislib.sample_matchings, logs_of(SMALL), 100),
    "contracted": count(box_with_a_handle(), samples=1000),
    "box-rtol": count(families.dimers(8, 8, 4), rtol=0.05),
    "capped": count(SPARSE, rtol=1e-4, max_samples=500),
    "cavity-part": count(
        with_a_small_block(families.permutations(300, 4, rng=0)), samples=50, **CLUTTER
    ),
    "marginals-part": partial(sislib.edge_marginals, with_a_small_block(SPARSE), atol=0.1),
    "draws-ungated": draws(tracks(50, 55), 5, **CLUTTER),
    "cards-rtol": partial(sislib.cards.simulate, [3, 3, 2], rtol=0.01),
}

if __name__ == "__main__":
    import sisbook.verdicts
    from sisbook.catalogue import DATA

    assert sislib.__version__ == "0.3.0"
    warnings.simplefilter("ignore", sislib.ReliabilityWarning)
    results = {
        name: job(rng=1, checkpoint=HERE / "checkpoints" / f"{name}.sqlite")
        for name, job in JOBS.items()
    }
    sislib.running.checkpoint.SECONDS_BETWEEN_SAVES = 0
    (HERE / "checkpoints" / "folder").mkdir()
    JOBS["contraction-part"](rng=1, checkpoint=HERE / "checkpoints" / "folder")
    results["named"] = sislib.NamedMatrix(np.array([[1, 2], [3, 4]]), ("a", "b"), ("x", "y"))
    results["matchings"] = results["matchings-own-q"]
    (HERE / "results.pickle").write_bytes(pickle.dumps(results))
    names = public_names(sislib) | public_names(sisbook) | public_names(sisbook.verdicts)
    (HERE / "names.json").write_text(json.dumps(names, indent=1) + "\n")
    (HERE / "interface.json").write_text(json.dumps(v0_2.interface(), indent=1) + "\n")
    shutil.copy(DATA / "latin_repeated.json", HERE)
