"""Give a Wine 8 prefix the few functions of Windows 10 that NumPy, SciPy and Clarabel call as they load.

verify.py runs this with the build's tools, on its own prefix. The installer under test stays as it was built.
"""

import sys
from pathlib import Path

from common import ASSETS, run
from windows import MINGW

#: Machine code for the parts of a complex number, which comes in rcx (two floats) or at rcx (two doubles).
_PARTS = {
    b"crealf": "66 0f 6e c1  c3",  # movd xmm0, ecx
    b"cimagf": "48 c1 e9 20  66 0f 6e c1  c3",  # shr rcx, 32; movd xmm0, ecx
    b"creall": "f2 0f 10 01  c3",  # movsd xmm0, [rcx]
    b"cimag": "f2 0f 10 41 08  c3",  # movsd xmm0, [rcx + 8]
    b"cimagl": "f2 0f 10 41 08  c3",
}
#: How Wine 8's stand-in for a missing function begins, which is longer than any of the above.
_MISSING = bytes.fromhex("48 83 ec 28 48 8d 0d")
#: With this mark, Wine would pass over the prefix's copy for its own.
_MARK = b"Wine builtin DLL"


def complete(system32: Path) -> None:
    import pefile

    if not (random := system32 / "bcryptprimitives.dll").exists():
        run(f"{MINGW}gcc", "-shared", "-o", random, ASSETS / "bcryptprimitives.c")
    code = bytearray((system32 / "ucrtbase.dll").read_bytes())
    image = pefile.PE(data=bytes(code))
    for function in image.DIRECTORY_ENTRY_EXPORT.symbols:
        if function.name in _PARTS and image.get_data(function.address, len(_MISSING)) == _MISSING:
            start, body = image.get_offset_from_rva(function.address), bytes.fromhex(_PARTS[function.name])
            code[start : start + len(body)] = body
    (system32 / "ucrtbase.new").write_bytes(code.replace(_MARK, bytes(len(_MARK)), 1))
    (system32 / "ucrtbase.new").replace(system32 / "ucrtbase.dll")  # Wine's services may have the old one open.


if __name__ == "__main__":
    complete(Path(sys.argv[1]))
