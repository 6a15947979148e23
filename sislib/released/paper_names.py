"""Old paths and names of the paper's algorithms."""

MODULES: dict[str, str] = {}
NAMES: dict[str, dict[str, str]] = {}
