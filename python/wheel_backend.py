"""Builds the wheel with CMake and the standard library, so that pip needs no package index.

The setting build-dir names a build folder to reuse: pip wheel . --config-settings build-dir=build
"""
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

SOURCE = Path(__file__).resolve().parents[1]
PROJECT = re.search(r'VERSION (\S+) LANGUAGES[^"]*"([^"]*)"', (SOURCE / "CMakeLists.txt").read_text())
assert PROJECT is not None
STEM = f"nasp-{PROJECT[1]}"
METADATA = (f"Metadata-Version: 2.1\nName: nasp\nVersion: {PROJECT[1]}\nSummary: {PROJECT[2]}\n"
            "Requires-Python: >=3.10\nRequires-Dist: pandas\nRequires-Dist: matplotlib\n")
TAG = "{0}-{0}-{1}".format("cp{}{}".format(*sys.version_info), re.sub("[-.]", "_", sysconfig.get_platform()))


def built_files(build: Path) -> dict[str, bytes]:
    if not (build / "CMakeCache.txt").exists():
        subprocess.run(["cmake", "-S", SOURCE, "-B", build, f"-DNASP_PYTHON={sys.executable}"], check=True)
    package = build / "python/nasp"
    if not package.exists():
        raise RuntimeError("CMake found no pybind11 or no headers of this Python; see docs/python.md")
    subprocess.run(["cmake", "--build", build, "--parallel", str(os.cpu_count()), "--target", "nasp_python",
                    "nasp-mpi"], check=True)
    paths = [*package.iterdir(), build / "nasp-mpi"]
    return {f"nasp/{path.name}": path.read_bytes() for path in paths if path.is_file()}


def build_wheel(wheel_directory: str, config_settings: dict[str, str] | None = None,
                metadata_directory: str | None = None) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        files = built_files(Path((config_settings or {}).get("build-dir", scratch)))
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
        for part in "CMakeLists.txt pyproject.toml README.md core docs instances io jobs mpi partition python".split():
            archive.add(SOURCE / part, f"{STEM}/{part}")
    return name
