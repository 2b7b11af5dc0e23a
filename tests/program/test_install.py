import os
import subprocess
import sys

import pytest
from driver import BUILD, CHILE, PROJECT, SANITIZED

pytestmark = pytest.mark.skipif(SANITIZED, reason="a sanitized library does not link into a plain program")


def call(*words, **options):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def build_example(folder, *options):
    call("cmake", "-S", PROJECT / "tests/library", "-B", folder, *options)
    call("cmake", "--build", folder, "--parallel", os.cpu_count())
    return call(folder / "two_towns")


def solves_under_mpirun(prefix, folder):
    return "total objective 9064.838" in call(
        "mpirun", "--allow-run-as-root", "--oversubscribe", "-np", 2, prefix / "bin/nasp-mpi", "solve",
        prefix / "share/nasp-mpi/instances/chile_argentina.json", "--output", "run.h5", cwd=folder)


def solves_in_python(python, folder, path=""):
    code = f"import nasp; print(nasp.__file__, nasp.sweep({str(CHILE)!r}, ranks=2).table()['total_objective'][0], " \
           f"nasp.solve({str(CHILE)!r}).total_objective)"
    printed = call(python, "-c", code, cwd=folder, env=os.environ | {"PYTHONPATH": str(path)})
    return printed.startswith(str(folder)) and printed.count("9064.838") == 2


def installed_by_pip(folder, source):
    call(sys.executable, "-m", "venv", "--system-site-packages", folder / "venv")
    call(folder / "venv/bin/pip", "install", "--no-index", source, env=os.environ | {"PYTHONPATH": ""})
    return folder / "venv/bin/python"


def test_a_wheel_installs_without_an_index(tmp_path):
    call(sys.executable, "-m", "pip", "wheel", "--no-index", "--no-deps", "--no-cache-dir", "--config-settings",
         f"build-dir={BUILD}", "--wheel-dir", tmp_path, PROJECT)
    (wheel,) = tmp_path.glob("*.whl")
    assert solves_in_python(installed_by_pip(tmp_path, wheel), tmp_path)


@pytest.mark.extra
def test_the_package_installs_from_its_repository(tmp_path):
    assert solves_in_python(installed_by_pip(tmp_path, f"git+{PROJECT.as_uri()}"), tmp_path)


def test_an_installation_serves_as_program_and_library(tmp_path):
    prefix = tmp_path / "prefix"
    call("cmake", "--install", BUILD, "--prefix", prefix)
    assert solves_under_mpirun(prefix, tmp_path)
    assert not [header for header in prefix.rglob("*.hpp") if "mpi" in header.read_text().lower().split()]
    assert build_example(tmp_path / "example", f"-DCMAKE_PREFIX_PATH={prefix}") == "price 3, tax 4\n"


def test_the_debian_package_names_its_dependencies_and_runs(tmp_path):
    call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path)
    (package,) = tmp_path.glob("*.deb")
    depends = call("dpkg-deb", "--field", package, "Depends")
    assert all(name in depends for name in ["openmpi-bin", "libboost-mpi", "coinor-libcbc", "libhdf5", "libfmt"])
    call("dpkg-deb", "--extract", package, tmp_path / "root")
    assert solves_under_mpirun(tmp_path / "root/usr", tmp_path)
    assert solves_in_python(sys.executable, tmp_path, tmp_path / "root/usr/lib/python3/dist-packages")


@pytest.mark.extra
def test_the_library_builds_from_its_repository(tmp_path):
    assert build_example(tmp_path, f"-DNASP_REPOSITORY={PROJECT.as_uri()}") == "price 3, tax 4\n"
