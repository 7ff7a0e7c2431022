"""A file is written whole or not at all, and stays the kind of file that it was."""

import errno
import os
import signal
import stat
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from rationalstudio.files import atomic, drafts
from rationalstudio.files.atomic import WriteError, atomic_write

pytestmark = pytest.mark.skipif(os.name == "nt", reason="pipes, links, modes and owners are those of POSIX")
KILLED = """import os, sys
from rationalstudio.files import atomic, drafts
if sys.argv[2] == "named":
    drafts._open_nameless = lambda *_: None
with atomic.atomic_write(sys.argv[1]) as file:
    file.write(b"half"), file.flush(), os.kill(os.getpid(), int(sys.argv[3]))
"""


@pytest.fixture(params=["nameless", "named"])
def old(request, tmp_path, monkeypatch):
    if request.param == "named":
        monkeypatch.setattr(drafts, "_open_nameless", lambda *_: None)
    (path := tmp_path / "a.csv").write_text("old text")
    return path


def write(path, contents=b"new"):
    with atomic_write(path) as file:
        file.write(contents)


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def test_a_pipe_stays_a_pipe(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    got = []
    reader = threading.Thread(target=lambda: got.append(pipe.read_bytes()), daemon=True)
    reader.start()
    write(pipe)
    reader.join(10)
    assert (got, pipe.is_fifo()) == ([b"new"], True)


def test_a_device_stays_a_device():
    ours, theirs = os.openpty()
    try:
        write(path := Path(os.ttyname(theirs)))
        assert (os.read(ours, 10), path.is_char_device()) == (b"new", True)
    finally:
        os.close(ours), os.close(theirs)


def test_an_open_descriptor_is_added_to(tmp_path):
    with open(log := tmp_path / "log", "ab", buffering=0) as file:
        file.write(b"first ")
        write(f"/dev/fd/{file.fileno()}")
    assert log.read_text() == "first new"


@pytest.mark.parametrize("contents", [b"new", b"much longer than the old"])
def test_links_stay_joined(old, contents):
    os.link(old, hard := old.with_name("hard"))
    (soft := old.with_name("soft")).symlink_to(old)
    write(soft, contents)
    assert (hard.read_bytes(), soft.is_symlink(), names(old.parent)) == (contents, True, ["a.csv", "hard", "soft"])


@pytest.mark.parametrize(("fails", "message"), [(1, "unchanged"), (2, "new contents are in")])
def test_a_linked_file_is_not_lost_when_the_disk_fails(old, monkeypatch, fails, message):
    os.link(old, old.with_name("hard"))
    copy, calls = atomic._copy, []

    def failing(*arguments):
        calls.append(copy(*arguments))
        if len(calls) == fails:
            raise OSError(errno.ENOSPC, "")

    monkeypatch.setattr(atomic, "_copy", failing)
    with pytest.raises(WriteError, match=f"disk is full.*{message}"):
        write(old, b"much longer than the old")
    spares = [path.read_text() for path in old.parent.glob("a.csv.*.new")]
    assert spares == ["much longer than the old"] if fails == 2 else (old.read_text(), spares) == ("old text", [])


def test_the_draft_of_a_private_file_is_private(old):
    old.chmod(0o600)
    with atomic_write(old) as file:
        assert stat.S_IMODE(os.fstat(file.fileno()).st_mode) == 0o600
    old.chmod(0o664)
    write(old)
    write(new := old.with_name("new"))
    (plain := old.with_name("plain")).touch()
    assert (stat.S_IMODE(old.stat().st_mode), new.stat().st_mode) == (0o664, plain.stat().st_mode)


@pytest.mark.parametrize("may_give_away", [True, False])
def test_the_owner_and_group_stay(old, monkeypatch, may_give_away):
    def refuse(*_):
        raise PermissionError

    if os.geteuid():
        pytest.skip("Only root can make a file for someone else.")
    os.chown(old, 1234, 4321)
    if not may_give_away:
        monkeypatch.setattr(os, "fchown", refuse)
    write(old)
    assert (old.stat().st_uid, old.stat().st_gid, old.read_text(), names(old.parent)) == (1234, 4321, "new", ["a.csv"])


@pytest.mark.parametrize(("kind", "stop"), [("named", "SIGKILL"), ("nameless", "SIGTERM")])
def test_a_draft_left_by_a_kill_goes_at_the_next_write(tmp_path, kind, stop):
    (path := tmp_path / "a.csv").write_text("old")
    command = [sys.executable, "-c", KILLED, path, kind, str(int(getattr(signal, stop)))]
    assert subprocess.run(command, cwd=Path(atomic.__file__).parents[2]).returncode == -getattr(signal, stop)
    assert path.read_text() == "old"
    assert kind == "nameless" or len(names(tmp_path)) == 2
    write(path)
    assert names(tmp_path) == ["a.csv"]


def test_only_abandoned_drafts_are_swept(old):
    for name in (".b.csv.0123abcd.rsdraft", ".b.csv.0123abcd.tmp", ".a.csv.0123abcd.tmp"):
        old.with_name(name).write_text("half")
        os.utime(old.with_name(name), (0, 0))
    with atomic_write(old) as file:
        file.write(b"slow"), file.flush()
        write(old, b"quick")
    assert (old.read_text(), names(old.parent)) == ("slow", [".b.csv.0123abcd.tmp", "a.csv"])


@pytest.mark.parametrize("held", [2, 3])
def test_a_file_that_is_held_for_a_moment_is_tried_again(old, monkeypatch, held):
    replace, tries = os.replace, []

    def busy(*paths):
        tries.append(paths)
        if len(tries) <= held:
            raise PermissionError(errno.EACCES, "")
        replace(*paths)

    monkeypatch.setattr(atomic, "_PAUSES", (0, 0))
    monkeypatch.setattr(os, "replace", busy)
    if held == 2:
        write(old)
    else:
        with pytest.raises(WriteError, match="another program has it open"):
            write(old)
    assert (old.read_text(), names(old.parent)) == ("new" if held == 2 else "old text", ["a.csv"])
