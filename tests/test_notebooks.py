from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

NOTEBOOKS = sorted((Path(__file__).parents[1] / "notebooks").glob("*.ipynb"))
SMALL = "\ndrops, slots = 2, 20"


def kinds_of_output(notebook):
    """For each cell, whether it shows anything, and how many pictures."""
    outputs = [cell.outputs for cell in notebook.cells if cell.cell_type == "code"]
    return [(bool(each), sum("image/png" in o.get("data", ()) for o in each)) for each in outputs]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_runs_at_a_small_size_and_was_saved_with_its_outputs(path, tmp_path):
    saved, fresh = (nbformat.read(path, as_version=4) for _ in range(2))
    (parameters,) = (cell for cell in fresh.cells if "parameters" in cell.metadata.get("tags", ()))
    parameters.source += SMALL
    NotebookClient(fresh, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    for cell in fresh.cells:  # A first run may say that Matplotlib is building its font cache.
        cell.outputs = [o for o in cell.get("outputs", ()) if o.get("name") != "stderr"]
    assert kinds_of_output(fresh) == kinds_of_output(saved)
