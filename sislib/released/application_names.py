"""Old paths and names of the applications, the readers and the commands."""

MODULES: dict[str, str] = {}

# For each module, each lost name's new home. A home without a module is in the same one.
LOST = {
    "base.kernel_cache": {"RELATIVE_IMPORT": "IMPORT"},
    "cards.authors": {"ROUNDING": "TIE_RTOL"},
    "cards.chances": {"MAX_WIDE_CARDS": "MAX_CARDS_IF_FEW_COPIES"},
    "cards.induction": {"MAX_CARDS": "MAX_EXACT_CARDS"},
    "cards.quadrature": {"DOUBT": "ROUNDING_ALLOWANCE", "STEPS_IN_RANGE": "MAX_UNSCALED_STEPS"},
    "cards.sampling": {
        "SWEEPS": "MAX_SINKHORN_SWEEPS",
        "TOLERANCE": "SINKHORN_RTOL",
        "barred_values": "released.dealing:barred_values",
        "deal": "released.dealing:deal",
    },
    "cards.simulation": {
        "SAMPLING": "SAMPLING_STRATEGIES",
        "greedy_scores": "cards.games:greedy_scores",
    },
    "cards.waits": {"TIE": "TIE_RTOL", "EDGE": "MAX_END_SHARE", "ROUGH": "MAX_ALTERNATING_SUM"},
    "commands.draw": {"add_arguments": "commands.flags:add_draw"},
    "commands.marginals": {"add_arguments": "commands.flags:add_marginals"},
    "commands.matrix_file": {
        "add_arguments": "commands.flags:add_matrix_file",
        "number": "commands.flags:number",
    },
    "commands.permanent": {"add_arguments": "commands.flags:add_permanent"},
    "commands.table_output": {"add_arguments": "commands.flags:add_table_output"},
    "graphs.networks": {"MOST_OBJECTS": "MAX_OBJECT_ENTRIES"},
    "latin.lanes": {"OPTION": "KEY_PER_OPTION", "MATCHED": "MATCHED_KEY"},
    "reading.edges": {"HEADINGS": "reading.headings:HEADINGS"},
    "reading.entries": {"MOST_COMPARED": "MAX_NAMES_COMPARED"},
    "reading.layout": {"WIDEST_LIST": "MAX_LIST_COLUMNS"},
    "reading.options": {
        "MAX_BYTES": "reading.limits:MAX_BYTES",
        "MAX_DENSE_ORDER": "reading.limits:MAX_DENSE_ORDER",
        "RECTANGLE": "reading.limits:RECTANGLE_HINT",
        "RectangleOptions": "released.applications:RectangleOptions",
        "check_declared_shape": "reading.limits:check_declared_shape",
        "check_order": "reading.limits:check_order",
        "flags": "released.applications:flags",
        "named": "reading.report:named",
    },
    "reading.printed": {"HEAD": "MAX_LINES_ABOVE"},
    "reading.report": {"LONGEST_SHOWN": "MAX_CHARACTERS_SHOWN", "MOST_SHOWN": "MAX_SKIPPED_SHOWN"},
    "reading.tables": {"NotSquareError": "ShapeError", "TOTAL": "reading.margins:TOTAL"},
    "reading.workbooks": {"MOST_CELLS": "MAX_CELLS"},
}
NAMES = {
    f"sislib.{module}": {
        name: f"sislib.{home}" if ":" in home else f"sislib.{module}:{home}"
        for name, home in names.items()
    }
    for module, names in LOST.items()
}
