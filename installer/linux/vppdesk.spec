# PyInstaller's recipe. installer/build_linux.py runs it, in an environment that holds only VPP Desk and its needs.
import json
from importlib.util import find_spec
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files

package = Path(find_spec("vppdesk").origin).parent
# Commands, pages and the solver are imported by name, which the analysis cannot follow.
modules = [
    ".".join(path.relative_to(package.parent).with_suffix("").parts).removesuffix(".__init__")
    for path in package.rglob("*.py")
]
# SciPy's parts import one another in functions that VPP Desk never calls.
source = "".join(path.read_text(encoding="utf-8") for path in package.rglob("*.py"))
scipy_imports = " ".join(line for line in source.splitlines() if "scipy" in line)
scipy_parts = ("fft", "integrate", "interpolate", "ndimage", "optimize", "signal", "spatial", "stats")
unused = [f"scipy.{part}" for part in scipy_parts if part not in scipy_imports]

analysis = Analysis(
    ["launcher.py"],
    hiddenimports=modules,
    datas=collect_data_files("vppdesk") + collect_data_files("tzdata"),
    excludes=["tkinter", "readline", "setuptools", "pkg_resources", "pyqtgraph.examples", "pyqtgraph.opengl", *unused],
)

# The graphics driver needs the system's own C++ runtime.
for table in (analysis.binaries, analysis.datas):
    table[:] = [entry for entry in table if not entry[0].startswith(("libstdc++", "libgcc_s"))]
(Path(DISTPATH) / "origins.json").write_text(json.dumps([entry[1] for entry in analysis.binaries]))

program = EXE(PYZ(analysis.pure), analysis.scripts, exclude_binaries=True, name="vppdesk", upx=False)
COLLECT(program, analysis.binaries, analysis.datas, name="vppdesk", upx=False)
