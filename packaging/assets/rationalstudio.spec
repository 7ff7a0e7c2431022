# PyInstaller's recipe. freeze.py runs it, with the build's folder as the argument.
import plistlib
import site
import sys
from pathlib import Path

work, macos = Path(sys.argv[1]), sys.platform == "darwin"
site.USER_SITE = str(work / "site")  # PyInstaller keeps libraries in their folders only under a known site-packages.
datas = [(work / "site" / folder, folder) for folder in ("rationalstudio/bundled", "qtawesome/fonts")]
if macos:  # Nothing can be added once the .app is sealed.
    datas.append((work / "THIRD-PARTY-NOTICES.txt", "."))

analysis = Analysis(
    [str(Path(SPECPATH).parent / "launcher.py")],
    pathex=[str(work / "site")],
    datas=[(str(source), target) for source, target in datas],
    hiddenimports=(work / "modules.txt").read_text().split(),
    excludes=["_hashlib", "_ssl", "curses", "PIL", "pydoc_data", "readline", "setuptools", "sqlite3", "ssl", "tkinter"],
)
program = EXE(PYZ(analysis.pure), analysis.scripts, exclude_binaries=True, name="rationalstudio", console=not macos)
folder = COLLECT(program, analysis.binaries, analysis.datas, name="rationalstudio")
if macos:
    info = plistlib.loads((work / "Info.plist").read_bytes())
    BUNDLE(
        folder,
        name="Rational Studio.app",
        icon=str(work / "rationalstudio.icns"),
        bundle_identifier=info["CFBundleIdentifier"],
        info_plist=info,
    )
