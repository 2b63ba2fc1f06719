"""Build the Linux .deb and the plain archive, on Debian or Ubuntu: python -m installer.build_linux"""

import json
import os
import platform
import shutil
import string
import subprocess
import sysconfig
import tarfile
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

from installer.licences import collect_licences
from installer.start import QT_LIBRARIES, ROOT, X11_LIBRARIES, provide_libraries, say
from installer.workshop import ICON, VERSION, Workshop, arguments, checked_size_mb, run

_FILES = ROOT / "installer" / "linux"
_SHARED_FILES = {
    _FILES / "vppdesk.desktop": "applications",
    _FILES / "vppdesk.xml": "mime/packages",
    ICON: "icons/hicolor/scalable/apps",
}
# These plugins would bring in GTK, QML and more.
_UNUSED_OF_QT = (
    "plugins/platformthemes/*gtk*",
    "plugins/platforminputcontexts/*virtualkeyboard*",
    "plugins/imageformats/*pdf*",
    "plugins/platforms/*egl*",
    "plugins/egldeviceintegrations/*",
    "translations/qt_help_*",
)
_UNUSED_CBC_LIBRARIES = ("libCbc.so.0", "libOsiCbc.so.0", "libOsiCommonTest.so.0")


def build(workshop: Workshop, output: Path) -> tuple[Path, Path]:
    """Gives the .deb and the archive."""
    os.umask(0o022)
    provide_libraries({**QT_LIBRARIES, **X11_LIBRARIES})  # PyInstaller bundles them from this system.
    workshop.provide()
    python = workshop.environment("bundled", workshop.wheel())
    site = next(python.parents[1].glob("lib/python*/site-packages"))
    packages = list(metadata.distributions(path=[str(site)]))  # Before PyInstaller joins them.
    workshop.install(python, "pyinstaller")
    for pattern in _UNUSED_OF_QT:
        for path in (site / "PySide6" / "Qt").glob(pattern):
            path.unlink()
    program = _freeze(workshop, python)
    _add_cbc(site, program)
    origins = json.loads((program.parent / "origins.json").read_text(encoding="utf-8"))
    others = [
        ("python", Path(sysconfig.get_path("stdlib")) / "LICENSE.txt"),
        ("pyinstaller", next(site.glob("pyinstaller-*.dist-info/**/COPYING.txt"))),
        *_system_licences(origins),
    ]
    collect_licences(packages, program / "licences", others)
    size_mb = checked_size_mb(program)
    output.mkdir(parents=True, exist_ok=True)
    return _pack_deb(workshop, program, size_mb, output), _pack_archive(program, output)


def _freeze(workshop: Workshop, python: Path) -> Path:
    say("Freezing the program.")
    frozen = workshop.fresh("frozen")
    folders = ("--distpath", frozen, "--workpath", workshop.fresh("analysis"))
    run(python.with_name("pyinstaller"), "--log-level=ERROR", *folders, _FILES / "vppdesk.spec")
    internal = frozen / "vppdesk" / "_internal"
    run("strip", "--strip-debug", *internal.glob("libpython*"), *internal.glob("python3*/lib-dynload/*.so"))
    return frozen / "vppdesk"


def _add_cbc(site: Path, program: Path) -> None:
    """cbcbox has a debug build, and each library under three names. Take only what is loaded."""
    for build in ("cbc_dist", "cbc_dist_avx2"):
        for pattern in ("libCbc.so", "*.so.[0-9]"):
            for library in (site / "cbcbox" / build / "lib").glob(pattern):
                if library.name not in _UNUSED_CBC_LIBRARIES:
                    target = program / "_internal" / library.relative_to(site)
                    target.parent.mkdir(parents=True, exist_ok=True)
                    shutil.copy(library, target)


def _system_licences(origins: list[str]) -> Iterator[tuple[str, Path]]:
    """Of the libraries that came from this system's packages, and the common texts that those refer to."""
    patterns = [f"*/{Path(origin).name}" for origin in origins if origin.startswith(("/usr/lib/", "/lib/"))]
    owners = subprocess.run(
        ["dpkg-query", "--search", *patterns], capture_output=True, text=True, check=False
    )
    for package in sorted({line.partition(":")[0] for line in owners.stdout.splitlines()}):
        if (text := Path("/usr/share/doc", package, "copyright")).is_file():
            yield package, text
    for text in Path("/usr/share/common-licenses").iterdir():
        yield "common-licenses", text


def _pack_deb(workshop: Workshop, program: Path, size_mb: int, output: Path) -> Path:
    say("Packing.")
    tree = workshop.fresh("deb")
    shutil.copytree(program, tree / "opt" / "vppdesk", symlinks=True, copy_function=os.link)
    for source, folder in _SHARED_FILES.items():
        (tree / "usr/share" / folder).mkdir(parents=True)
        shutil.copyfile(source, tree / "usr/share" / folder / source.name)
    for folder in ("DEBIAN", "usr/bin", "usr/share/doc/vppdesk"):
        (tree / folder).mkdir(parents=True)
    (tree / "usr/bin/vppdesk").symlink_to("/opt/vppdesk/vppdesk")
    shutil.copyfile(ROOT / "LICENSE", tree / "usr/share/doc/vppdesk/copyright")
    architecture = subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip()
    control = string.Template((_FILES / "control").read_text(encoding="utf-8")).substitute(
        version=VERSION, architecture=architecture, kibibytes=size_mb * 977, glibc=platform.libc_ver()[1]
    )
    (tree / "DEBIAN/control").write_text(control, encoding="utf-8")
    package = output / f"vppdesk_{VERSION}_{architecture}.deb"
    run("dpkg-deb", "--root-owner-group", "-Zgzip", "-z6", "--build", tree, package)
    return package


def _pack_archive(program: Path, output: Path) -> Path:
    def ownerless(member: tarfile.TarInfo) -> tarfile.TarInfo:
        member.uid, member.gid, member.uname, member.gname = 0, 0, "", ""
        return member

    archive = output / f"vppdesk-{VERSION}-linux-{platform.machine()}.tar.gz"
    with tarfile.open(archive, "w:gz", compresslevel=6) as packed:
        packed.add(program, "vppdesk", filter=ownerless)
    return archive


if __name__ == "__main__":
    options = arguments(__doc__).parse_args()
    print(*build(Workshop(options.work), options.output), sep="\n")
