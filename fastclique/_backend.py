"""Whether the public calls run the kernels or their plain-Python twins."""

import os

_name = os.environ.get("FASTCLIQUE_BACKEND") or "numba"
if _name not in ("numba", "reference"):
    raise ValueError(f"FASTCLIQUE_BACKEND is {_name!r}: set it to 'numba' or 'reference'.")

use_reference = _name == "reference"
