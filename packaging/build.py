"""Builds the self-contained application and this system's installers into dist/. Needs nothing but Python.

    python packaging/build.py

Linux (Debian or Ubuntu, with gcc and binutils) gives a .deb and a portable .tar.xz; Windows (with Inno Setup and
MinGW's gcc) an installer and a portable .zip; macOS (with the command-line tools) a disk image.
"""

import os
import platform
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
BUILD, DIST = ROOT / "build", ROOT / "dist"
APPLICATION = BUILD / "frozen" / "ep-workbench"
PYTHON = BUILD / "venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
ICON = ROOT / "resources" / "icons" / "ep-workbench.svg"
VERSION = runpy.run_path(str(ROOT / "workbench" / "version.py"))["VERSION"]
LIMIT_MB = 250

RENDER_ICON = """
import sys
from PySide6.QtCore import QSize
from PySide6.QtGui import QGuiApplication, QImageReader
application, reader = QGuiApplication(["icon", "-platform", "offscreen"]), QImageReader(sys.argv[1])
reader.setScaledSize(QSize(256, 256))
sys.exit(not reader.read().save(sys.argv[2]))
"""


def run(*command: str | Path, **environment: str) -> str:
    words = [str(word) for word in command]
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True, env=os.environ | environment).stdout


def freeze() -> None:
    """From a wheel in an environment of its own, so that nothing gets in that the application does not declare."""
    runpy.run_path(str(HERE / "launch.py"))["prepare_qt"]()  # PyInstaller copies these libraries from the system
    if not PYTHON.exists():
        run(sys.executable, "-m", "venv", BUILD / "venv")
    run(PYTHON, "-m", "pip", "install", "--quiet", "-c", HERE / "constraints.txt", ROOT, "pyinstaller")
    icon = {}
    if suffix := {"win32": ".ico", "darwin": ".icns"}.get(sys.platform):
        icon["WORKBENCH_ICON"] = str(BUILD / f"icon{suffix}")
        run(PYTHON, "-c", RENDER_ICON, ICON, icon["WORKBENCH_ICON"])
    folders = ("--distpath", APPLICATION.parent, "--workpath", BUILD / "work")
    run(
        PYTHON,
        "-P",
        "-m",
        "PyInstaller",
        "--noconfirm",
        "--clean",
        "--log-level=WARN",
        *folders,
        HERE / "workbench.spec",
        **icon,
    )
    shutil.copytree(APPLICATION.parent / "licences", APPLICATION / "licences")
    shutil.copytree(ROOT / "docs", APPLICATION / "manual")


def portable_archive() -> Path:
    archive = DIST / f"ep-workbench-{VERSION}-linux-{platform.machine()}.tar.xz"
    run("tar", "--owner=0", "--group=0", "-cJf", archive, "-C", APPLICATION.parent, APPLICATION.name, XZ_OPT="-T0 -3")
    return archive


def debian_package() -> Path:
    tree = BUILD / "deb"
    shutil.rmtree(tree, ignore_errors=True)
    shutil.copytree(APPLICATION, tree / "opt" / "ep-workbench", symlinks=True, copy_function=os.link)
    for source, place in (
        (HERE / "linux" / "ep-workbench.desktop", "applications/ep-workbench.desktop"),
        (HERE / "linux" / "ep-workbench.xml", "mime/packages/ep-workbench.xml"),
        (ICON, "icons/hicolor/scalable/apps/ep-workbench.svg"),
        (ROOT / "LICENSE", "doc/ep-workbench/copyright"),
    ):
        (tree / "usr/share" / place).parent.mkdir(parents=True)
        shutil.copyfile(source, tree / "usr/share" / place)
    for folder in ("usr/bin", "DEBIAN"):
        (tree / folder).mkdir()
    (tree / "usr/bin/workbench").symlink_to("/opt/ep-workbench/workbench")
    facts = {
        "version": VERSION,
        "architecture": run("dpkg", "--print-architecture").strip(),
        "size": run("du", "-sk", tree).split()[0],
        "glibc": platform.libc_ver()[1],
    }
    (tree / "DEBIAN/control").write_text((HERE / "linux" / "control").read_text().format(**facts))
    package = DIST / "ep-workbench_{version}_{architecture}.deb".format(**facts)
    run("dpkg-deb", "--root-owner-group", "-Zxz", "-z3", "--build", tree, package)
    return package


def windows_installers() -> list[Path]:
    name = f"ep-workbench-{VERSION}-windows"
    compiler = shutil.which("iscc") or r"C:\Program Files (x86)\Inno Setup 6\ISCC.exe"
    defines = (f"/DVersion={VERSION}", f"/DApplication={APPLICATION}", f"/O{DIST}", f"/F{name}-setup")
    run(compiler, *defines, HERE / "windows" / "ep-workbench.iss")
    return [
        DIST / f"{name}-setup.exe",
        Path(shutil.make_archive(str(DIST / name), "zip", APPLICATION.parent, APPLICATION.name)),
    ]


def disk_image() -> Path:
    stage, image = BUILD / "dmg", DIST / f"ep-workbench-{VERSION}-macos-{platform.machine()}.dmg"
    shutil.rmtree(stage, ignore_errors=True)
    run("ditto", APPLICATION.parent / "EP Workbench.app", stage / "EP Workbench.app")
    for name in ("licences", "manual"):
        shutil.copytree(APPLICATION / name, stage / name)
    (stage / "Applications").symlink_to("/Applications")
    run("hdiutil", "create", "-ov", "-format", "ULFO", "-volname", "EP Workbench", "-srcfolder", stage, image)
    return image


def main() -> int:
    os.umask(0o022)  # every user must be able to read what is installed
    DIST.mkdir(exist_ok=True)
    freeze()
    if sys.platform == "win32":
        built = windows_installers()
    elif sys.platform == "darwin":
        built = [disk_image()]
    else:
        built = [debian_package(), portable_archive()]
    sizes_mb = {path: path.stat().st_size / 1e6 for path in built}
    for path, size in sizes_mb.items():
        print(f"{path}  {size:.0f} MB" + f", over the limit of {LIMIT_MB} MB" * (size > LIMIT_MB))
    return int(max(sizes_mb.values()) > LIMIT_MB)


if __name__ == "__main__":
    sys.exit(main())
