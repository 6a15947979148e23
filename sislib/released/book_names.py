"""Old paths and names of the book's machinery, which was ``sislib.companion``.

Readers still run the notebooks that they downloaded from release 0.2.0's site. Whoever changes a
chapter, its verdicts or ``sisbook`` must keep these, which ``tests/released`` checks:

- Each verdict file's ``rows``. It may drop or reorder its parameters, but one that keeps its name
  keeps its meaning and shape, down to a dict's keys. A new one needs a default, or a line in
  ``GAINED`` in ``companion/verdicts.py``, which makes it from the old arguments. Or give the new
  rows a function of their own, which old notebooks never call:
  ``page.judge(verdicts.rows(...), verdicts.more(...))``.
- The names in ``KEPT_IN_VERDICTS``, and the public names and parameters of ``sisbook`` and of
  the verdicts' ``kinds``, ``distortions`` and ``summary``. List one that you move in ``NAMES``.
- Each notebook's name and parameters, and what the old front page repeats: the finding "limit"
  and "Figure 1" of ``latin_asymptotics``, and the finding "root" of ``card_growth``.
"""

OLD = "sislib.released.companion"  # the package that stands for sislib.companion
UNCHANGED = """catalogue claims commands context digests execution extension forecast latin_limit
live packing pages parameters plots rerun results site sources statistics stills tables timing
verdicts.distortions verdicts.kinds verdicts.summary"""
ROWS_PARAMETERS = {
    "algorithm": "example usable laws count",
    "block_models": "scaled gains",
    "card_game": "repeats example formula general",
    "card_growth": "excess sampled fresh ratio limit",
    "card_scores": "greedy by_ties sampled lag far",
    "expectations": "switches exact_switches constants reds exact_reds red_constant town_degree",
    "latin_asymptotics": "squares limit forms rows rectangles",
    "latin_counts": "best",
    "latin_parity": "distances in_words their_noise",
    "proof": "identity entries ladders convex block",
    "sample_size": "curves divergence needed epsilon",
    "scaling": "rate scaled corner entry chance power",
}
KEPT_IN_VERDICTS = {
    "block_models": "Pair IN_FIGURE_7 MISPRINTED SPARSER table_5",
    "card_growth": "FIGURE_5_SIZES",
    "card_scores": "LOWER_BOUND",
    "latin_asymptotics": "EMM LLW LARGE",
    "proof": "ROUNDING",
    "sample_size": "Graph Curve",
}


def _verdict_names(chapter: str) -> dict[str, str]:
    kept = KEPT_IN_VERDICTS.get(chapter, "").split()
    homes = {name: f"sisbook.verdicts.{chapter}:{name}" for name in kept}
    return homes | {"rows": f"{OLD}.verdicts:ROWS.{chapter}"}


MODULES = {
    "sislib.companion": OLD,
    **{f"{OLD}.{module}": f"sisbook.{module}" for module in UNCHANGED.split()},
    f"{OLD}.stored": "sisbook.stored.latin_squares",
    f"{OLD}.stored_cards": "sisbook.stored.card_scores",
}
NAMES = {
    **{f"{OLD}.verdicts.{chapter}": _verdict_names(chapter) for chapter in ROWS_PARAMETERS},
    "sisbook.live": {name: f"sisbook.live_samples:{name}" for name in ("MATRIX", "LATIN_ORDERS")},
    "sisbook.stored.latin_squares": {"FORMAT_VERSION": "sisbook.stored:FORMAT_VERSION"},
    "sisbook.stored.card_scores": {"FORMAT_VERSION": "sisbook.stored:FORMAT_VERSION"},
}
