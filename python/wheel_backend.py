"""Builds the wheel with CMake and the standard library, so that pip needs no package index.

The setting build-dir names a build folder to reuse: pip wheel . --config-settings build-dir=build
"""
from __future__ import annotations

import base64
import hashlib
import os
import re
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path

if sys.version_info < (3, 10):
    sys.exit(f"nasp needs Python 3.10 or later, but this is {sys.version.split()[0]}")

SOURCE = Path(__file__).resolve().parents[1]
PROJECT = re.search(r'VERSION (\S+) LANGUAGES[^"]*"([^"]*)"', (SOURCE / "CMakeLists.txt").read_text())
assert PROJECT is not None
STEM = f"nasp-{PROJECT[1]}"
METADATA = (f"Metadata-Version: 2.1\nName: nasp\nVersion: {PROJECT[1]}\nSummary: {PROJECT[2]}\n"
            "Requires-Python: >=3.10\nRequires-Dist: pandas\nRequires-Dist: matplotlib\n")
TAG = "{0}-{0}-{1}".format("cp{}{}".format(*sys.version_info), re.sub("[-.]", "_", sysconfig.get_platform()))


def built_package(build: Path) -> Path:
    package = build / "python/nasp"
    if not package.exists():
        subprocess.run(["cmake", "-S", SOURCE, "-B", build, f"-DNASP_PYTHON={sys.executable}"], check=True)
    if not package.exists():
        raise RuntimeError("CMake found no pybind11 or no headers of this Python; see docs/python.md")
    subprocess.run(["cmake", "--build", build, "--parallel", str(len(os.sched_getaffinity(0))), "--target",
                    "nasp_python", "nasp-mpi"], check=True)
    if not (package / f"_core{sysconfig.get_config_var('EXT_SUFFIX')}").exists():
        raise RuntimeError(f"{build} was built for another Python than {sys.executable}; name another build-dir")
    return package


def build_wheel(wheel_directory: str, config_settings: dict[str, str] | None = None,
                metadata_directory: str | None = None) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        build = Path((config_settings or {}).get("build-dir", scratch))
        paths = [*built_package(build).iterdir(), build / "nasp-mpi"]
        files = {f"nasp/{path.name}": path.read_bytes() for path in paths if path.is_file()}
    return write_wheel(wheel_directory, files)


def build_editable(wheel_directory: str, config_settings: dict[str, str] | None = None,
                   metadata_directory: str | None = None) -> str:
    """Points Python to a build folder that stays, whose package links to the sources."""
    build = Path((config_settings or {}).get("build-dir", SOURCE / f"build-{TAG.partition('-')[0]}")).resolve()
    return write_wheel(wheel_directory, {"nasp.pth": os.fsencode(built_package(build).parent) + b"\n"})


def write_wheel(wheel_directory: str, files: dict[str, bytes]) -> str:
    info = f"{STEM}.dist-info"
    files[f"{info}/METADATA"] = METADATA.encode()
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: nasp\nRoot-Is-Purelib: false\nTag: {TAG}\n".encode()
    digests = {path: base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip("=")
               for path, data in files.items()}
    record = "".join(f"{path},sha256={digests[path]},{len(data)}\n" for path, data in files.items())
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()
    name = f"{STEM}-{TAG}.whl"
    with zipfile.ZipFile(Path(wheel_directory, name), "w") as wheel:
        for path, data in files.items():
            entry = zipfile.ZipInfo(path)
            entry.external_attr = (0o100755 if path == "nasp/nasp-mpi" else 0o100644) << 16
            wheel.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return name


def build_sdist(sdist_directory: str, config_settings: dict[str, str] | None = None) -> str:
    name = f"{STEM}.tar.gz"
    with tarfile.open(Path(sdist_directory, name), "w:gz") as archive, tempfile.NamedTemporaryFile("w") as info:
        info.write(METADATA)
        info.flush()
        archive.add(info.name, f"{STEM}/PKG-INFO")
        for part in ["CMakeLists.txt", "pyproject.toml", "environment.yml", "README.md", "core", "docs", "instances",
                     "io", "jobs", "mpi", "partition", "python"]:
            archive.add(SOURCE / part, f"{STEM}/{part}")
    return name
