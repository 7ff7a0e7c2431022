"""Whether there is a display to draw on. Qt aborts the process if it cannot reach one, and blames a library."""

import ctypes
import os
import socket
import sys


def why_no_display() -> str:
    """An empty text if Qt will find a display, or has been told to use something other than X11 or Wayland."""
    platforms = [name.partition(":")[0] for name in os.environ.get("QT_QPA_PLATFORM", "").split(";") if name]
    if sys.platform in ("win32", "darwin") or any(not name.startswith(("xcb", "wayland")) for name in platforms):
        return ""
    dead = []
    for platform, variable, answers in (("xcb", "DISPLAY", _x11), ("wayland", "WAYLAND_DISPLAY", _wayland)):
        wanted = any(name.startswith(platform) for name in platforms)
        usual = "wayland-0" if wanted and platform == "wayland" else ""
        if (wanted or not platforms) and (place := os.environ.get(variable) or usual):
            if answers(place):
                return ""
            dead.append(f"{variable}={place}")
    return f"{' and '.join(dead)} cannot be reached" if dead else "found none"


def _x11(display: str) -> bool:
    try:
        xcb = ctypes.CDLL("libxcb.so.1")
    except OSError:
        return True  # Qt will name the library that is missing.
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(os.fsencode(display), None))
    # It stays open: a server that has no other client starts afresh when one leaves, and would then turn Qt away.
    return not xcb.xcb_connection_has_error(connection)


def _wayland(display: str) -> bool:
    with socket.socket(socket.AF_UNIX) as connection:
        try:
            connection.connect(os.path.join(os.environ.get("XDG_RUNTIME_DIR", ""), display))
        except OSError:
            return False
    return True
