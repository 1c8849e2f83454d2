"""A saved file keeps its readers, and its draft gains none."""

import os
import stat
import struct
import sys

import pytest

from core.safe_write import replacing

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="a file there takes its folder's access list")


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


@pytest.fixture
def shared(tmp_path):
    """A file of another group than a new file would get."""
    (path := tmp_path / "p.screenlens").write_text("old")
    groups = {4242} if os.geteuid() == 0 else set(os.getgroups()) - {path.stat().st_gid}
    if not groups:
        pytest.skip("this user has only one group")
    os.chown(path, -1, min(groups))
    path.chmod(0o660)
    return path


def test_the_draft_is_private_and_the_saved_file_keeps_its_group(shared):
    group = shared.stat().st_gid
    with replacing(shared) as handle:
        (draft,) = shared.parent.glob(".screenlens-*")
        assert mode(draft) == 0o600
        handle.write(b"new")
    assert (shared.read_text(), shared.stat().st_gid, mode(shared)) == ("new", group, 0o660)


def test_a_group_that_cannot_be_kept_passes_its_rights_to_no_other(shared, monkeypatch):
    def refuse(*_):
        raise PermissionError

    monkeypatch.setattr(os, "fchown", refuse)
    with replacing(shared) as handle:
        handle.write(b"new")
    assert mode(shared) == 0o600


def test_a_colleague_in_the_access_list_stays_there(shared):
    nobody = 0xFFFFFFFF
    entries = [(0x01, 6, nobody), (0x02, 6, 4243), (0x04, 0, nobody), (0x10, 6, nobody), (0x20, 0, nobody)]
    access = struct.pack("<I", 2) + b"".join(struct.pack("<HHI", *entry) for entry in entries)
    try:
        os.setxattr(shared, "system.posix_acl_access", access)
    except (AttributeError, OSError):
        pytest.skip("this disk has no access lists")
    with replacing(shared) as handle:
        handle.write(b"new")
    assert os.getxattr(shared, "system.posix_acl_access") == access


def test_a_new_file_has_the_usual_permissions(tmp_path):
    (usual := tmp_path / "usual").touch()
    with replacing(tmp_path / "new") as handle:
        handle.write(b"new")
    assert mode(tmp_path / "new") == mode(usual)
