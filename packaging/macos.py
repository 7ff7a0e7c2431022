"""The macOS build: a frozen .app in a .dmg, for the processor of the Mac that builds it."""

import platform
import plistlib
from pathlib import Path

import notices
import payload
from common import DIST, MIME_TYPE, NOTICES, ROOT, VERSION, fresh, put, run
from freeze import freeze

APP = "Rational Studio.app"
PROJECT_TYPE = "org.rationalstudio.project"
INFO = {
    "CFBundleIdentifier": "org.rationalstudio.RationalStudio",
    "CFBundleShortVersionString": VERSION,
    "CFBundleVersion": VERSION,
    "LSApplicationCategoryType": "public.app-category.productivity",
    "NSHighResolutionCapable": True,
    "CFBundleDocumentTypes": [
        {
            "CFBundleTypeName": "Rational Studio project",
            "CFBundleTypeIconFile": "rationalstudio.icns",
            "CFBundleTypeRole": "Editor",
            "LSHandlerRank": "Owner",
            "LSItemContentTypes": [PROJECT_TYPE],
        }
    ],
    "UTExportedTypeDeclarations": [
        {
            "UTTypeIdentifier": PROJECT_TYPE,
            "UTTypeDescription": "Rational Studio project",
            "UTTypeConformsTo": ["public.json"],
            "UTTypeTagSpecification": {"public.filename-extension": ["rsurf"], "public.mime-type": [MIME_TYPE]},
        }
    ],
}


def file_name() -> Path:
    return DIST / f"rationalstudio-{VERSION}-macos-{platform.machine()}.dmg"


def build(work: Path) -> list[Path]:
    from PIL import Image

    payload.install(work / "site")
    notices.write(work / NOTICES, work / "site", notices.frozen_runtime())
    Image.open(ROOT / "resources/icons/rationalstudio.png").save(work / "rationalstudio.icns")
    (work / "Info.plist").write_bytes(plistlib.dumps(INFO))
    frozen, volume = freeze(work), fresh(work / "volume")
    (frozen / APP).rename(volume / APP)  # PyInstaller has sealed it with an ad-hoc signature, as Apple silicon demands.
    (volume / "Applications").symlink_to("/Applications")
    put(work / NOTICES, volume / NOTICES)
    run("hdiutil", "create", "-ov", "-format", "UDZO", "-volname", "Rational Studio", "-srcfolder", volume, file_name())
    return [file_name()]
