"""Install what build.py made, use it, and remove it. Stops at the first check that fails.

python3 packaging/verify.py linux                   the .deb and the .tar.gz, in a clean root; needs root
python3 packaging/verify.py windows --test-build    the test build, under Wine
python3 packaging/verify.py windows                 the release build, on a Windows without Rational Studio
python3 packaging/verify.py macos                   the .dmg, on macOS
python3 packaging/verify.py checkout                the README's commands, in a clean root; needs root
"""

import argparse
import os

import verify_linux
import verify_macos
import verify_windows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("system", choices=("linux", "windows", "macos", "checkout"))
    parser.add_argument("--test-build", action="store_true", help="take the Windows test build")
    args = parser.parse_args()
    for name in ("RATIONALSTUDIO_NO_OPENGL", "QT_QPA_PLATFORM"):
        os.environ.pop(name, None)
    if args.system == "windows":
        verify_windows.verify(args.test_build)
    else:
        {"linux": verify_linux.verify, "macos": verify_macos.verify, "checkout": verify_linux.checkout}[args.system]()
    print("All checks passed.")


if __name__ == "__main__":
    main()
