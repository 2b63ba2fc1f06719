"""Fail if a binary needs a DLL that is neither in the folder nor part of Windows: libraries.py FOLDER"""

import re
import sys
from pathlib import Path

import pefile

# Windows 10's own, and those of the embeddable Python.
PROVIDED = r"""
api-ms-win-.* python3\d* vcruntime140(_1)? advapi32 authz bcrypt bcryptprimitives comdlg32 crypt32 d2d1
d3d\d+ d3dcompiler_47 dnsapi dwmapi dwrite dxgi gdi32 icuuc imm32 iphlpapi kernel32 mpr mscms msvcrt
ncrypt netapi32 ntdll ole32 oleaut32 psapi secur32 setupapi shell32 shlwapi ucrtbase uiautomationcore
user32 userenv uxtheme version winhttp winmm ws2_32 wtsapi32
"""

provided = re.compile(rf"({'|'.join(PROVIDED.split())})\.dll")
binaries = [path for path in Path(sys.argv[1]).rglob("*") if path.suffix.lower() in (".dll", ".pyd")]
present = {path.name.lower() for path in binaries}
missing = []
for path in binaries:
    with pefile.PE(path, fast_load=True) as image:
        image.parse_data_directories(
            [pefile.DIRECTORY_ENTRY["IMAGE_DIRECTORY_ENTRY_IMPORT"]], import_dllnames_only=True
        )
        needed = {entry.dll.decode().lower() for entry in getattr(image, "DIRECTORY_ENTRY_IMPORT", ())}
    missing += [f"{path} needs {name}" for name in needed - present if not provided.fullmatch(name)]
print(f"Checked what {len(binaries)} Windows binaries load.", file=sys.stderr)
sys.exit("\n".join(missing) or None)
