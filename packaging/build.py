"""Build an installer into dist/. Needs Python 3.11; the build tools go into build/.

    python3 packaging/build.py linux                   the .deb and the .tar.gz, on Debian or Ubuntu
    python3 packaging/build.py windows                 the setup .exe, on Linux or Windows
    python3 packaging/build.py windows --test-build    the same for Wine 8, never for release
    python3 packaging/build.py macos                   the .app in a .dmg, on macOS

Runtime versions come from requirements.lock. verify.py tests the results.
"""

import argparse
import os
import subprocess
import sys
from pathlib import Path

from common import BUILD, DIST, HERE, SIZE_LIMIT, fresh, pip, run

HOSTS = {"linux": ("linux",), "windows": ("linux", "win32"), "macos": ("darwin",)}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("system", choices=HOSTS)
    parser.add_argument("--test-build", action="store_true", help="an unofficial runtime and older packages")
    args = parser.parse_args()
    if sys.platform not in HOSTS[args.system]:
        parser.error(f"the {args.system} installer cannot be built on this system")
    if args.test_build and args.system != "windows":
        parser.error("only Windows has a test build")
    tools = BUILD / f"{args.system}-tools"
    if Path(sys.prefix).resolve() != tools.resolve():
        run(sys.executable, "-m", "venv", "--clear", tools)
        return subprocess.call([tools / ("Scripts" if os.name == "nt" else "bin") / "python", __file__, *sys.argv[1:]])
    pip("install", "-r", HERE / "tools.txt")
    DIST.mkdir(exist_ok=True)

    import linux
    import macos
    import windows

    work = fresh(BUILD / args.system)
    if args.system == "windows":
        files = windows.build(work, args.test_build)
    else:
        files = linux.build(work) if args.system == "linux" else macos.build(work)
    for file in files:
        print(f"{file.stat().st_size / 1e6:5.1f} MB  {file}")
    if large := [file.name for file in files if file.stat().st_size >= SIZE_LIMIT]:
        sys.exit(f"Not under {SIZE_LIMIT / 1e6:.0f} MB: {', '.join(large)}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
