"""What release 0.3.0 (commit 8f61f6d) offered and stored.

With that release on the path, and ``tests/released`` as the package ``released``,
``python -m released.v0_3.jobs`` wrote the files beside this one.
"""

import json
import shutil
from pathlib import Path

import sislib

from ..v0_1.jobs import public_names
from ..v0_2.jobs import interface

HERE = Path(__file__).parent

if __name__ == "__main__":
    import sisbook.verdicts
    from sisbook.catalogue import DATA

    assert sislib.__version__ == "0.3.0"
    names = public_names(sislib) | public_names(sisbook) | public_names(sisbook.verdicts)
    (HERE / "names.json").write_text(json.dumps(names, indent=1) + "\n")
    (HERE / "interface.json").write_text(json.dumps(interface(), indent=1) + "\n")
    shutil.copy(DATA / "latin_repeated.json", HERE)
