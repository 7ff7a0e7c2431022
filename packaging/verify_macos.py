"""The .dmg, on macOS."""

import plistlib
import shutil
import tempfile
from pathlib import Path

import macos
from common import VERSION, run
from probes import (
    built,
    check_command_line,
    check_imports,
    check_notices,
    check_pictures,
    check_self_test,
    execute,
    expect,
)


def verify() -> None:
    image = built(macos.file_name())
    with tempfile.TemporaryDirectory(prefix="Jürgen Müller ") as name:
        folder = Path(name)
        app, volume = folder / macos.APP, folder / "volume"
        run("hdiutil", "attach", "-nobrowse", "-readonly", "-mountpoint", volume, image)
        try:
            shutil.copytree(volume / macos.APP, app, symlinks=True)
        finally:
            run("hdiutil", "detach", volume)

        def program(*arguments: str, code: int = 0) -> str:
            return execute([str(app / "Contents/MacOS/rationalstudio"), *arguments], code)

        info = plistlib.loads((app / "Contents/Info.plist").read_bytes())
        declared = info["CFBundleShortVersionString"] == VERSION and "rsurf" in str(info["UTExportedTypeDeclarations"])
        expect("the app declares its version and file type", declared, info)
        check_self_test(program)
        for check in (check_imports, check_command_line, check_pictures):
            check(program, folder, f"{folder}/")
        check_notices(app / "Contents/Resources")
        run("codesign", "--verify", "--deep", "--strict", app)
