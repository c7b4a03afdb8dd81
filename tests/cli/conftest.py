from types import SimpleNamespace

import pytest

from fastclique.cli import main


@pytest.fixture
def run(capsys):
    """`run("schedule", path)` runs the command line in this process: `.status`, `.out`, `.err`."""

    def run(*arguments):
        with pytest.raises(SystemExit) as end:
            main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=end.value.code, out=out, err=err)

    return run
