import errno
import gzip
import os
import stat

import pytest

import fastclique as fc
from fastclique._saving import atomic_write
from fastclique.files._io import opened
from tests.files.test_saved import BENEFIT, FULL


@pytest.mark.parametrize("name", ["net.npz", "net.mat", "p.csv", "p.json", "p.npz", "p.mat"])
def test_a_full_disk_leaves_the_old_file_and_no_other(table, monkeypatch, name):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    path, plan = table("old", name), fc.schedule(BENEFIT)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=f"No space.*{name}"):
        FULL.save(path) if name.startswith("net") else fc.write_schedule(plan, path)
    assert (path.read_text(), list(path.parent.iterdir())) == ("old", [path])


def test_ctrl_c_in_mid_write_leaves_the_old_file_and_no_other(table):
    path = table("old")
    with pytest.raises(KeyboardInterrupt), atomic_write(path) as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert (path.read_text(), list(path.parent.iterdir())) == ("old", [path])


def test_replacing_a_file_keeps_its_permissions_and_the_links_to_it(table):
    path = table("old")
    path.chmod(0o600)
    link = path.with_name("link")
    link.symlink_to(path)
    with atomic_write(link) as file:
        file.write(b"new")
    assert link.is_symlink()
    assert (path.read_text(), stat.S_IMODE(path.stat().st_mode)) == ("new", 0o600)


def test_a_write_protected_file_is_not_replaced(table, monkeypatch):
    path = table("old", "net.npz")
    monkeypatch.setattr(os, "access", lambda *_: False)  # Root may write to anything.
    with pytest.raises(PermissionError, match=r"net\.npz"):
        FULL.save(path)
    assert path.read_text() == "old"


def test_a_missing_folder_is_reported_by_the_name_that_was_given(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"nowhere/net\.npz"):
        FULL.save(tmp_path / "nowhere" / "net.npz")


def test_a_table_may_come_through_a_pipe():
    out, into = os.pipe()
    os.write(into, b"user,station,benefit\nann,A,3\n")
    os.close(into)
    assert fc.read_benefit(f"/dev/fd/{out}").array.item() == 3
    os.close(out)


def test_gzip_is_unpacked_whole_however_well_it_packs(table):
    content = b"0123456789" * 1_000_000
    with opened(table(gzip.compress(content)), limit=len(content)) as source:
        assert source.read() == content


def test_a_truncated_gzip_file_is_refused(table):
    with pytest.raises(fc.FormatError, match="truncated gzip"):
        fc.read_benefit(table(gzip.compress(b"user,station,benefit\nann,A,3\n")[:-4]))
