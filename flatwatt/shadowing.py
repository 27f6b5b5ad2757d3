"""Importing this fails, in plain words, if a user's own `solver` hides our package of that name.

It looks without importing, so that the user's script is not run.
"""

from importlib.util import find_spec
from pathlib import Path

_found = find_spec("solver")
if _found and _found.origin and not Path(_found.origin).with_name("certificate.py").exists():
    raise ImportError(
        f"{_found.origin} hides flatwatt's own package, which is also called solver. "
        "Rename your file or its folder, or run Python from another folder."
    )
