"""All that exists only for earlier releases, whose programs, pickles and checkpoints must work.

Each ``*_names.py`` has two tables, which this file turns into imports:

``MODULES``
    An old module's or package's path, and its new one. The two are then the same object.
``NAMES``
    For a module, the names that it has lost, each with its new home as ``"module:name"``. A module
    that has moved is listed under its new path, and one that is gone under its old path.

``core_names.py`` has a third, ``MEMBERS``, for the methods and properties that a class has lost.
A name that has no counterpart today gets its home in this folder.
"""

import copy
import sys
from functools import partial, reduce
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec
from types import CodeType, ModuleType
from typing import Any

from . import application_names, book_names, core_names, paper_names, theory_names

TABLES = core_names, paper_names, application_names, theory_names, book_names
MODULES: dict[str, str] = {old: new for table in TABLES for old, new in table.MODULES.items()}
NAMES: dict[str, dict[str, str]] = {
    module: {name: home for part in TABLES for name, home in part.NAMES.get(module, {}).items()}
    for table in TABLES
    for module in table.NAMES
}


def install() -> None:
    """Make the old paths and names importable."""
    sys.meta_path.insert(0, _Importer())  # first: an upgrade in place can leave old files behind


def missing_name(present: dict[str, Any], name: str) -> Any:
    """A module's ``__getattr__``: a name that it once had, or a submodule that was once loaded."""
    module = present["__name__"]
    lost = NAMES.get(module, {})
    if name in lost:
        return _found_at(lost[name])
    if name == "__all__" and lost:
        return [name for name in [*present, *lost] if not name.startswith("_")]
    if "__path__" in present and not name.startswith("_") and find_spec(f"{module}.{name}"):
        return import_module(f"{module}.{name}")
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


def _found_at(address: str) -> Any:
    home, _, path = address.partition(":")
    return reduce(getattr, path.split("."), import_module(home))


class _LostMember:
    """Stands in a class for a method or a property, which is looked up when it is used."""

    def __init__(self, address: str) -> None:
        self.address = address

    def __get__(self, instance: Any, kind: type) -> Any:
        return _found_at(self.address).__get__(instance, kind)


def _run_and_add_members(run: Any, module: ModuleType) -> None:
    run(module)
    for address, members in core_names.MEMBERS.items():
        home, _, kind = address.partition(":")
        for name in members if home == module.__name__ else ():
            setattr(getattr(module, kind), name, _LostMember(members[name]))


def _new_path(name: str) -> str | None:
    """The longest part of the path that is listed decides."""
    moved = [old for old in MODULES if f"{name}.".startswith(f"{old}.")]
    return name.replace(old := max(moved, key=len), MODULES[old], 1) if moved else None


class _Importer:
    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        loader: Any = self
        if not name.startswith("sislib.") and name not in NAMES:
            return None
        if new := _new_path(name):
            return ModuleSpec(name, loader) if find_spec(new) else None
        spec: Any = PathFinder.find_spec(name, path)
        if spec is None or spec.loader is None:
            return ModuleSpec(name, loader) if name in NAMES else None
        spec.loader = copy.copy(spec.loader)
        spec.loader.create_module = self.create_module
        if any(address.startswith(f"{name}:") for address in core_names.MEMBERS):
            spec.loader.exec_module = partial(_run_and_add_members, spec.loader.exec_module)
        return spec

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        module = ModuleType(spec.name)
        vars(module)["__getattr__"] = partial(missing_name, vars(module))
        return module

    def exec_module(self, module: ModuleType) -> None:
        if new := _new_path(module.__name__):
            sys.modules[module.__name__] = import_module(new)

    def get_code(self, name: str) -> CodeType:
        """What ``python -m`` runs for an old path."""
        run = f"import runpy; runpy.run_module({_new_path(name)!r}, None, '__main__', True)"
        return compile(run, name, "exec")
