"""bootstrap.py, with the system around it played by stand-ins. verify.py tries it on a real one."""

import os
import re
import signal
import subprocess
import sys

import pytest

from rationalstudio.cli import arguments, main


@pytest.fixture
def bare(script, monkeypatch, tmp_path):
    """bootstrap on a Debian with a display and nothing else, for a user who is not root."""
    bootstrap = script("bootstrap")
    monkeypatch.setenv("DISPLAY", ":0")
    monkeypatch.setattr(sys, "platform", "linux")
    monkeypatch.setattr(os, "geteuid", lambda: 1000, raising=False)
    monkeypatch.setattr(bootstrap.shutil, "which", lambda name: name == "apt-get")
    monkeypatch.setattr(bootstrap, "STAMP", tmp_path / "installed")
    monkeypatch.setattr(bootstrap, "present", lambda need: False)
    monkeypatch.setattr(bootstrap, "call", lambda command, **options: 0)
    return bootstrap


def test_it_knows_the_commands_and_the_pictures_of_the_app(script, capsys):
    main(["--help"])
    commands = re.search(r"\{(.*?)\} FILE", capsys.readouterr().out)[1].split(",")
    assert sorted(script("bootstrap").COMMANDS) == sorted(commands)
    assert sorted(script("bootstrap").PICTURES) == sorted(arguments.PICTURES)


@pytest.mark.parametrize("command", ["run", "test"])
def test_one_stop_names_every_system_package(bare, capsys, command):
    assert bare.main(command) == 1
    said = capsys.readouterr().err
    (line,) = re.findall("sudo apt-get install.*", said)
    needs = {**bare.FOR_THE_ENVIRONMENT, **bare.FOR_THE_WINDOW, **bare.FOR_THE_TESTS}
    assert set(line.split()) >= {names[0] for names in needs.values()}
    assert ("Only the tests need gcc, libc6-dev, xauth, xvfb." in said) == (command == "run")


@pytest.mark.parametrize(
    ("words", "code"),
    [("ask a.csv", 0), ("invert a.csv -o b.csv", 0), ("export a.csv -o b.PDF", 1), ("a.csv", 1), ("--self-test", 1)],
)
def test_only_the_window_and_pictures_wait_for_the_libraries_of_qt(bare, monkeypatch, words, code):
    monkeypatch.setattr(bare, "present", lambda need: need == "ensurepip")
    assert bare.main("run", *words.split()) == code


@pytest.mark.skipif(os.name == "nt", reason="needs process groups")
def test_ctrl_c_lets_the_program_tidy_up_and_prints_no_traceback(script, tmp_path):
    bootstrap = script("bootstrap")
    (tmp_path / "slow.py").write_text(
        "import time\n"
        "try:\n    print('started', flush=True)\n    time.sleep(60)\n"
        "except KeyboardInterrupt:\n    time.sleep(0.6)\n    print('tidied')\n"
    )
    # The real file, but for the system's packages and the environment, which the tests already have.
    ready = f"see_to_system = see_to_environment = lambda *a, **k: True\nPYTHON = {sys.executable!r}\nif __name__"
    copy = tmp_path / "bootstrap.py"
    copy.write_text(
        (bootstrap.ROOT / "packaging/bootstrap.py").read_text("utf-8").replace("if __name__", ready), "utf-8"
    )
    with subprocess.Popen(
        [sys.executable, copy, "python", tmp_path / "slow.py"],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # A background job inherits "ignore".
    ) as process:
        assert process.stdout.readline() == "started\n"
        os.killpg(process.pid, signal.SIGINT)
        assert process.communicate(timeout=60)[0] == "tidied\n"
    assert process.returncode == 130
