"""Old paths and names of the front doors and of what lies beneath them."""

MODULES = {
    "sislib.branching": "sislib.samplers.branching",
    "sislib.checkpoint": "sislib.running.checkpoint",
    "sislib.checks": "sislib.base.checks",
    "sislib.chunks": "sislib.running.chunks",
    "sislib.cli": "sislib.commands.main",
    "sislib.cluster": "sislib.running.cluster",
    "sislib.compiled": "sislib.base.compiled",
    "sislib.csv_files": "sislib.results.csv_files",
    "sislib.diagnostics": "sislib.results.diagnostics",
    "sislib.estimate": "sislib.results.estimate",
    "sislib.formatting": "sislib.results.formatting",
    "sislib.frontier": "sislib.exact.frontier",
    "sislib.glynn": "sislib.exact.glynn",
    "sislib.graph": "sislib.graphs.extendable",
    "sislib.matrices": "sislib.graphs.matrices",
    "sislib.permanent_command": "sislib.commands.permanent",
    "sislib.pilot": "sislib.samplers.choice",
    "sislib.samplers.shape": "sislib.samplers.sampler",
    "sislib.exact.subsets": "sislib.samplers.tiny_permanent",
    "sislib.sampler": "sislib.samplers.algorithm_1_variants",
    "sislib.scaling": "sislib.graphs.scaling",
    "sislib.sequential": "sislib.samplers.algorithm_1",
    "sislib.stopping": "sislib.running.stopping",
    "sislib.sweep": "sislib.samplers.sweep",
    "sislib.tally": "sislib.results.tally",
    "sislib.weighted": "sislib.results.weighted_mean",
    "sislib.zero_blocks": "sislib.exact.zero_blocks",
}


def _now_in(module: str, unchanged: str = "", **renamed: str) -> dict[str, str]:
    """Old names, each with its home in this module of sislib."""
    names = {name: name for name in unchanged.split()} | renamed
    return {old: f"sislib.{module}:{new}" for old, new in names.items()}


_CORE, _PLANS, _REMAINDER = "released.core", "released.plans", "released.remainder"
_EXACT = (
    _now_in("exact.permanent", "exact_permanent")
    | _now_in("exact.total", MAX_DENSE_SECONDS="MAX_SECONDS")
    | _now_in("exact.glynn", MAX_DENSE_ORDER="MAX_ORDER")
    | _now_in("exact.route_law", MAX_MOVES_AT_ONCE="MOST_MOVES_AT_ONCE")
    | _now_in(_CORE, "MAX_MOVES SECONDS_PER_MOVE SMALL_BLOCK")
)
_NAMES = {
    "exact": _EXACT,
    "exact.blocks": _EXACT
    | _now_in("exact.total", "Exact")
    | _now_in("exact.route_law", COMPLEX_MOVE="GAUSSIAN_MOVE")
    | _now_in(_REMAINDER, "blocks"),
    "exact.glynn": _now_in(_CORE, "float_permanent integer_permanent")
    | _now_in("exact.glynn_kernel", "TABLED_ROWS", GROUP="COLUMNS_AT_ONCE"),
    "exact.laws": _now_in(_CORE, "USUAL_SECONDS SCALING_MOVES Law exact_law")
    | _now_in("exact.route_law", LONGEST_SECONDS="PATIENT_SECONDS"),
    "exact.route_law": _now_in(
        "exact.route_law", MOVES_KEPT="MOST_MOVES_KEPT", TELLING_MOVES="MOVES_TO_FORESEE"
    ),
    "exact.subset_law": _now_in(_CORE, "add_row"),
    "exact.unmatched": _now_in(_CORE, "exact_total")
    | _now_in("exact.subset_law", "PRIME_BITS")
    | _now_in("exact.total", MOST_SECONDS="MAX_SECONDS")
    | _now_in("exact.glynn", MAX_SQUARE_ORDER="MAX_ORDER"),
    "expectations.problem": _now_in(_CORE, "Problem problem"),
    "graphs.beliefs": _now_in(
        "graphs.beliefs", TAKEN_OUT="SHARE_TAKEN_OUT", ROUNDS="FEWEST_AND_MOST_ROUNDS"
    ),
    "graphs.bordered": _now_in(_CORE, "Bordered checked_weights pruned forced blocks joined")
    | _now_in("graphs.reduction", SMALL_BLOCK="MOST_GROUPED_VERTICES"),
    "graphs.networks": _now_in(_CORE, "NUMBER_TYPES", NUMBERS="NUMBER_TYPES"),
    "graphs.matrices": _now_in("graphs.containers", "unnamed names_of")
    | _now_in("graphs.entries", "check_shape", SIGNED="WAYS_ROUND_SIGNS")
    | _now_in(_CORE, "whole_entries"),
    "graphs.scaling": _now_in(
        "graphs.scaling",
        SWEEPS="SINKHORN_SWEEPS",
        NEWTON_STEPS="MOST_NEWTON_STEPS",
        FLOOR="LEAST_Q",
    )
    | _now_in(_CORE, "log_scaled"),
    "released.core": _now_in(_PLANS, "released_sampler"),
    "released_paths": _now_in("released.core_names", "MOVED install"),
    "results.average": _now_in(
        "results.average", with_room_for_the_unseen="widened_for_rare_values"
    )
    | _now_in("released.means", "span_and_limits"),
    "results.weighted_mean": _now_in("released.means", "values_of is_event"),
    "results.estimate": _now_in("results.average", "Average")
    | _now_in("results.intervals", "ReliabilityWarning"),
    "running.chunks": _now_in("running.runner", PROGRESS_DELAY="PROGRESS_DELAY_SECONDS"),
    "running.precision": _now_in(_CORE, "Precision"),
    "samplers.choice": _now_in(_CORE, "BRANCHING_ORDER VERY_EVEN MEASURABLE best_sampler")
    | _now_in(_PLANS, "released_sampler", Some="AnySampler")
    | _now_in(_REMAINDER, "named_after")
    | _now_in("samplers.sweep", "TRIAL_WIDTH POPULATION_SECONDS POPULATION_VARIANCE")
    | _now_in("samplers.sweep", NARROWEST="LEAST_WIDTH"),
    "samplers.exact_blocks": _now_in(
        _REMAINDER, "TRIALS_SECONDS SECONDS_PER_MOVE GROUPED_ORDER PEAK"
    )
    | _now_in(_REMAINDER, "Remainder without_cheap_blocks computed_within"),
    "samplers.proving": _now_in("samplers.proving", CONSOLATION_SECONDS="FALLBACK_SECONDS"),
    "samplers.sampler": _now_in("graphs.matrices", "matrix_identity"),
    "samplers.sweep": _now_in(_REMAINDER, "MOST_WORDS")
    | _now_in("released.choosing", "may_beat")
    | _now_in("samplers.sweep", WIDEST_DEGREE="MOST_EFFECTIVE_DEGREE", NARROWEST="LEAST_WIDTH"),
    "samplers.target": _now_in(_PLANS, "AnySampler"),
    "samplers.unmatched": _now_in(_CORE, "EXACT_SECONDS Reduced reduced")
    | _now_in("released.choosing", "best_trial")
    | _now_in("samplers.target", "MOST_FILL MOST_SQUARE_ENTRIES"),
}
# Names that changed and stayed in their module.
_RENAMED = {
    "base.checks": {"whole": "whole_number", "wholes": "whole_numbers"},
    "chains.agreement": {
        "GROUP": "CHAINS_PER_GROUP",
        "GROWTH": "LENGTH_GROWTH",
        "BURN_IN": "BURN_IN_SHARE",
        "STUCK": "DISAGREEMENT_TO_GIVE_UP",
    },
    "chains.chain": {"TRIES": "MOST_START_ATTEMPTS", "BATCH_ENTRIES": "MOST_BATCH_ENTRIES"},
    "chains.loop_move": {"LONGEST": "MOST_STEPS_PER_COLUMN", "GUIDES": "GUIDE_CELLS_PER_ENTRY"},
    "expectations.rejection": {
        "SECONDS_FOR_EACH": "MOST_SECONDS_EACH",
        "SECONDS_FOR_ALL": "MOST_SECONDS_IN_ALL",
        "MEAN_DEGREE_SQUARED": "LEAST_SQUARED_DEGREE_PER_ROW",
    },
    "expectations.source": {
        "CHUNK_ENTRIES": "MOST_CHUNK_ENTRIES",
        "CHUNK_MATCHINGS": "MOST_CHUNK_MATCHINGS",
        "MEMORIES": "BURN_IN_CORRELATION_TIMES",
        "power_of_2": "nearest_power_of_2",
    },
    "graphs.networks": {"Weights": "EdgeWeights"},
    "results.csv_files": {"FORMULA": "FORMULA_START"},
    "results.proven": {"SHARES": "RELATIVE_GAPS"},
    "results.tally": {"TAIL": "FEWEST_TAIL_WEIGHTS"},
    "running.checkpoint": {
        "LOCK_SECONDS": "LOCK_WAIT_SECONDS",
        "NO_SPACE": "NO_SPACE_ERRORS",
        "NO_ACCESS": "NO_ACCESS_ERRORS",
    },
    "running.cluster": {
        "CONNECT_SECONDS": "CONNECT_WAIT_SECONDS",
        "RECOUNT_SECONDS": "SECONDS_BETWEEN_COUNTS",
        "FEWEST_THREADS": "FEWEST_THREADS_ASSUMED",
    },
    "running.remote": {"CODE": "CODE_DIGEST", "TASKS_KEPT": "MOST_TASKS_KEPT"},
    "running.runner": {"PROGRESS_DELAY": "PROGRESS_DELAY_SECONDS"},
    "running.stopping": {
        "PATIENCE": "GIVE_UP_FACTOR",
        "DOUBT_FACTOR": "MOST_EXTENSION_IN_DOUBT",
        "POPULATIONS": "FEWEST_POPULATIONS",
        "Sampler": "TalliedTask",
    },
    "samplers.averaging": {
        "LAST_ORDER": "LAST_MINOR_ORDER",
        "FINISHES": "TREES_PER_SAMPLE",
        "STALENESS": "SHARE_BEFORE_BALANCING",
    },
    "samplers.bounded": {
        "MAX_ORDER": "MAX_BOUNDED_ORDER",
        "TIGHTENINGS": "ROW_SCALINGS_TRIED",
        "ATTEMPTS": "MOST_REJECTIONS",
        "EXACT_ORDER": "ROWS_SUMMED_EXACTLY",
    },
    "samplers.branching": {
        "WIDE_ORDER": "MAX_ORDER_WITH_TWO_CHILDREN",
        "PAUSES": "SHARES_BEFORE_BALANCING",
        "EXACT_ORDER": "MAX_LEAF_ORDER",
        "WELL_MIXED": "MAX_SECOND_SINGULAR_VALUE",
        "BATCH_ENTRIES": "MOST_BATCH_ENTRIES",
    },
    "samplers.contraction": {
        "FIRST_SWEEPS": "STARTING_MESSAGE_ROUNDS",
        "FAINT_VARIANCE": "MOST_THINNING_VARIANCE",
    },
    "samplers.contraction_kernel": {
        "ECHO": "OWN_MESSAGE_SHARE",
        "FAINTEST": "MIN_MESSAGE",
        "LOUDEST": "MAX_MESSAGE",
    },
    "samplers.proving": {"FEWEST_HITS": "FEWEST_EXPECTED_ACCEPTANCES"},
}
NAMES = {
    f"sislib.{module}": _NAMES.get(module, {}) | _now_in(module, **_RENAMED.get(module, {}))
    for module in _NAMES | _RENAMED
}

_OF_A_PROBLEM = "whole matrix padded row_sums spare_weights square_entries square part matchings"
MEMBERS = {
    "sislib.chains.agreement:Outcome": {
        "memory": "sislib.chains.agreement:Outcome.correlation_time"
    },
    "sislib.expectations.source:Source": {
        "room": "sislib.expectations.source:Source.most_per_chunk"
    },
    "sislib.graphs.bordered:Problem": {
        name: f"sislib.released.core:ProblemMembers.{name}" for name in _OF_A_PROBLEM.split()
    },
    "sislib.results.average:Average": {"holding": "sislib.results.average:Average.with_values"},
    "sislib.running.runner:Runner": _now_in(_PLANS, "saved_plan has_saved checkpoint_path"),
    "sislib.samplers.target:Target": _now_in(_PLANS, "labelled"),
    "sislib.samplers.sweep:Sweep": {"exactly": "sislib.released.sweeps:exactly"},
}
MOVED = {old[len("sislib.") :]: new[len("sislib.") :] for old, new in MODULES.items()}


def install() -> object:
    """What release 0.2.0 called to get the package's ``__getattr__``."""
    import sislib

    return sislib.__getattr__
