"""The manual's examples are run as they are printed."""

import doctest
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import rationalstudio as rs
from rationalstudio.ui.dialogs.manual import anchor

ROOT = Path(__file__).parents[1]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.DOTALL)


def test_the_librarys_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, attempted = doctest.testfile(str(ROOT / "docs" / "library.md"), module_relative=False, encoding="utf-8")
    assert (failed, attempted > 10) == (0, True)


@pytest.mark.parametrize("page", ["import.md", "export.md", "more-inputs.md"])
def test_the_other_examples_print_or_write_something(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec("\n".join(blocks(page, "python")), {})
    assert list(tmp_path.iterdir()) or capsys.readouterr().out


def test_the_library_page_has_every_public_name():
    words = set(re.findall(r"\w+", (ROOT / "docs" / "library.md").read_text("utf-8")))
    assert set(rs.__all__) - words == {"__version__"}


@pytest.mark.skipif(os.name == "nt", reason="the examples are for a POSIX shell")
def test_the_command_lines_examples(tmp_path):
    steps = re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", "".join(blocks("command-line.md", "console")), re.MULTILINE)
    assert len(steps) > 4
    for line, printed in steps:
        command = re.sub(r"^rationalstudio", lambda _: f"{shlex.quote(sys.executable)} -m rationalstudio", line)
        done = subprocess.run(
            command,
            shell=True,
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": str(ROOT)},
            capture_output=True,
            text=True,
        )
        assert (done.returncode, done.stdout.startswith(printed)) == (0, True), line + done.stderr


@pytest.mark.parametrize("page", ["fitting.md", "asking.md"])
def test_the_examples_of_fits_and_questions(page):
    failed, attempted = doctest.testfile(str(ROOT / "docs" / page), module_relative=False, encoding="utf-8")
    assert (failed, attempted > 5) == (0, True)


def test_importing_the_library_loads_neither_qt_nor_scipy():
    code = "import sys, rationalstudio; print([n for n in sys.modules if n.startswith(('PySide', 'OpenGL', 'scipy'))])"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == "[]"


def test_every_link_leads_to_a_file_and_a_heading():
    for page in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        for name, heading in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / name if name else page
            assert target.exists(), (page.name, name)
            if heading:
                headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
                assert heading in map(anchor, headings), (page.name, name, heading)


def test_the_readme_lists_every_page():
    listed = set(re.findall(r"\(docs/([\w-]+\.md)", (ROOT / "README.md").read_text("utf-8")))
    assert listed == {page.name for page in (ROOT / "docs").glob("*.md")}
