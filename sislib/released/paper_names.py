"""Old paths and names of the paper's algorithms."""

MODULES = {"sislib.samplers.algorithm_1_kernel": "sislib.samplers.algorithm_1_variants"}

# For each module, the file of ``paper/`` that some of its names went to.
_MOVED = {
    "graphs.extendable": ("section_2_1_graphs", "Neighbours Graph bitset_graph"),
    "graphs.scaling": (
        "section_1_scaling",
        "TOLERANCE SINKHORN_SWEEPS MOST_NEWTON_STEPS EASY_SPREAD",
    ),
}
NAMES = {
    f"sislib.{module}": {name: f"sislib.paper.{home}:{name}" for name in names.split()}
    for module, (home, names) in _MOVED.items()
}
