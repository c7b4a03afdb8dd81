import pytest

import fastclique as fc


@pytest.fixture
def read(tmp_path, backend):
    """`read(content, name, **options)` saves a file and reads it, with the file's own labels."""

    def save(content, name):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    def read(content, name="graph", *, weights=None, **options):
        second = None if weights is None else save(weights, "weights.txt")
        return fc.read_graph(save(content, name), weights=second, file_labels=True, **options)

    return read
