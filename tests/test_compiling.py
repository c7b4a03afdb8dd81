"""The first call of a kernel: its cache, its notice, its clock and Ctrl-C."""

import os
import shutil
from pathlib import Path

import pytest

import fastclique as fc
from tests.processes import COUNT_COMPILES, output, start

TINY = """
from numba import types
from fastclique._compile import kernel, step

@step()
def double(number):
    return 2 * number

@kernel((types.int64,))
def one(number):
    return double(number) + 1

@kernel((types.int64,))
def other(number):
    return number
"""
CALL = "import tiny\nprint(tiny.one(1))\n"
TERMINAL = """
class Terminal:
    write, flush, isatty = sys.stdout.write, sys.stdout.flush, lambda self: {}
sys.stderr = Terminal()
"""


@pytest.fixture
def install(tmp_path, monkeypatch):
    """A copy of the package with no cache, and beside it kernels that compile in a moment."""
    ignore = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(fc.__file__).parent, tmp_path / "fastclique", ignore=ignore)
    (tmp_path / "tiny.py").write_text(TINY)
    for name in ("NUMBA_CACHE_DIR", "NUMBA_BOUNDSCHECK"):
        monkeypatch.delenv(name, raising=False)
    return tmp_path


def test_it_works_where_neither_the_install_nor_the_home_can_be_written(install):
    """A file in the place of each cache folder stops the superuser too, as permissions do not."""
    for folder in [install, *(path.parent for path in install.rglob("__init__.py"))]:
        (folder / "__pycache__").touch()
    (home := install / "home").touch()
    before = set(install.rglob("*"))
    assert output(CALL, install, HOME=home, XDG_CACHE_HOME=home) == ["3"]
    assert set(install.rglob("*")) == before


def test_of_processes_that_start_at_once_only_one_compiles(install):
    racers = [start(COUNT_COMPILES + CALL, install) for _ in range(3)]
    answers = sorted(racer.communicate()[0] for racer in racers)
    assert answers == ["3\ncompiled\n", "3\nloaded\n", "3\nloaded\n"]


def test_an_edit_a_damaged_entry_and_a_settings_file_each_renew_the_cache(install):
    def run():
        return output(COUNT_COMPILES + CALL, install)

    assert (run(), run()) == (["3", "compiled"], ["3", "loaded"])
    with (install / "fastclique" / "_compile" / "lanes.py").open("a") as inlined:
        inlined.write("# changed\n")
    assert run() == ["3", "compiled"]
    (entry,) = install.rglob("*.nbc")
    entry.write_bytes(entry.read_bytes()[:1000])
    assert run() == ["3", "compiled"]
    pytest.importorskip("yaml")
    (install / ".numba_config.yaml").write_text("boundscheck: 1\n")
    assert run() == ["3", "compiled"]


def test_a_terminal_hears_once_of_compiling_and_a_log_never(install):
    both = CALL + "tiny.other(1)"
    notice, answer = output(TERMINAL.format(True) + both, install)
    assert "compiling" in notice and "once" in notice and answer == "3"
    assert output(TERMINAL.format(True) + both, install) == ["3"]
    shutil.rmtree(install / "__pycache__")
    assert output(TERMINAL.format(False) + both, install) == ["3"]


@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")
def test_ctrl_c_inside_llvm_ends_the_compile_cleanly_and_off_the_clock(install):
    program = """
import signal, time, tiny
from fastclique._clock import Watch
from numba.core import codegen

signal.signal(signal.SIGINT, signal.default_int_handler)
class Slow:
    def __set__(self, library, code):  # Set in a callback from LLVM, which drops exceptions.
        vars(library)["_compiled_object"] = code
        if code:
            del codegen.CPUCodeLibrary._compiled_object
            signal.raise_signal(signal.SIGINT)
            time.sleep(1)
codegen.CPUCodeLibrary._compiled_object = Slow()
watch = Watch(0.9)
try:
    tiny.one(1)
except KeyboardInterrupt:
    print("stopped", tiny.one(1), watch.expired())
print(signal.getsignal(signal.SIGINT) is signal.default_int_handler)
"""
    assert output(program, install) == ["stopped 3 False", "True"]


@pytest.mark.parametrize(
    "damage", ["del caching.FunctionCache", "del dispatcher._DispatcherBase._compile_for_args"]
)
def test_a_numba_that_lacks_a_private_name_is_named_as_the_cause(install, damage):
    program = f"""
from numba.core import caching, dispatcher
{damage}
try:
    import tiny
except ImportError as error:
    print(error)
"""
    (message,) = output(program, install)
    assert damage.rpartition(".")[2] in message and "install numba==" in message


def test_after_precompile_no_kernel_is_compiled(install):
    for source in [*install.glob("**/_kernels/*.py")]:
        if "\nfrom " in source.read_text(encoding="utf-8"):
            source.write_text("")
    (folder := install / "fastclique" / "_kernels").mkdir()
    (folder / "tiny.py").write_text(TINY)
    program = "print(fc.precompile(workers=2, progress=print))"
    assert output(program, install) == ["1 2", "2 2", "2"]
    calls = "from fastclique._kernels.tiny import one, other\nprint(one(1), other(5))"
    assert output(COUNT_COMPILES + calls, install) == ["3 5", "loaded"]
