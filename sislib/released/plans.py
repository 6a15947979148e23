"""How release 0.3.0 found the plan of a saved run. No saved run needs its plan any more."""

from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from ..expectations.format_1 import RECURSIONS as RECURSIONS
from ..running.checkpoint import fingerprint, saved_task
from ..running.runner import Runner
from ..running.saved_run import file_for
from ..samplers import averaging, branching, contraction
from ..samplers.sampler import Sampler

AnySampler = TypeVar("AnySampler", bound=Sampler)
BUILDERS = {
    branching.NAME: branching.branching,
    averaging.NAME: averaging.averaging,
    contraction.NAME: contraction.contraction,
}


def count(runner: Runner, problem: Any, proven: bool) -> None:
    return None


def marginals(runner: Runner, problem: Any) -> None:
    return None


def draws(runner: Runner, problem: Any, size: int) -> None:
    return None


def sequential_sampler(graph: Any, scaling: Any, runner: Runner) -> None:
    return None


def released_sampler(pruned: Any, scaling: Any, runner: Runner) -> None:
    return None


BY_QUESTION = {"count": count, "marginals": marginals, "draws": draws}


def saved_plan(self: Runner, question: str, *asked: Any) -> None:
    return None


def checkpoint_path(self: Runner, name: str) -> Path:
    return file_for(Path(self.checkpoint), name, self.seeded and self.entropy)


def has_saved(self: Runner, identity: tuple[object, ...]) -> bool:
    name = fingerprint(*identity)
    return bool(self.checkpoint) and saved_task(checkpoint_path(self, name)) == name


def labelled(self: Any, sampler: AnySampler) -> AnySampler:
    own = self.saved_as or self.problem.identity
    return replace(sampler, identity=(sampler.identity[0], *own, *sampler.identity[4:]))
