import os
import re
import shutil
import subprocess
import sys

import pytest
from driver import BUILD, CHILE, IN_CONDA, PROJECT, SANITIZED

pytestmark = pytest.mark.skipif(SANITIZED, reason="a sanitized library does not link into a plain program")


def call(*words, **options):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def build_example(folder, *options):
    compiler = re.search("CMAKE_CXX_COMPILER:.*=(.*)", (BUILD / "CMakeCache.txt").read_text())[1]
    call("cmake", "-S", PROJECT / "tests/library", "-B", folder, f"-DCMAKE_CXX_COMPILER={compiler}", *options)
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


def installed_by_pip(folder, *words):
    call(sys.executable, "-m", "venv", "--system-site-packages", folder / "venv")
    call(folder / "venv/bin/pip", "install", "--no-index", *words, env=os.environ | {"PYTHONPATH": ""})
    return folder / "venv/bin/python"


def test_a_wheel_installs_without_an_index(tmp_path):
    call(sys.executable, "-m", "pip", "wheel", "--no-index", "--no-deps", "--no-cache-dir", "--config-settings",
         f"build-dir={BUILD}", "--wheel-dir", tmp_path, PROJECT)
    (wheel,) = tmp_path.glob("*.whl")
    assert solves_in_python(installed_by_pip(tmp_path, wheel), tmp_path)


def test_an_editable_installation_runs_the_sources(tmp_path):
    python = installed_by_pip(tmp_path, "--config-settings", f"build-dir={BUILD}", "-e", PROJECT)
    code = "import nasp, os; print(os.path.realpath(nasp.games.__file__), " \
           f"nasp.sweep({str(CHILE)!r}, ranks=2).complete)"
    printed = call(python, "-c", code, cwd=tmp_path, env=os.environ | {"PYTHONPATH": ""})
    assert printed == f"{PROJECT / 'python/nasp/games.py'} True\n"


def test_the_wrong_python_and_bare_sources_are_told_so(tmp_path):
    (module,) = shutil.copytree(BUILD / "python/nasp", tmp_path / "nasp").glob("_core.*.so")
    module.rename(module.with_name("_core.cpython-39-other.so"))
    for folder, words in [(tmp_path, "was built for Python 3."), (PROJECT / "python", "has only the sources")]:
        done = subprocess.run([sys.executable, "-c", "import nasp"], cwd=folder, capture_output=True, text=True)
        assert done.stderr.splitlines()[-1].startswith("ImportError") and words in done.stderr


def test_no_binary_loads_libraries_from_the_working_directory():
    for binary in [BUILD / "nasp-mpi", BUILD / "tests/unit_tests", *BUILD.glob("*/**/*.so")]:
        for path in re.findall(r"R(?:UN)?PATH.*\[(.*)]", call("readelf", "--dynamic", binary)):
            assert all(folder.startswith("/") for folder in path.split(":")), binary


@pytest.mark.extra
def test_the_default_tests_pass_in_a_conda_environment(tmp_path):
    prefix = tmp_path / "env"
    assert "total objective 9064.838" in call(PROJECT / "jobs/conda.sh", prefix, "-DNASP_TESTS=ON", "-DNASP_WERROR=ON")
    assert solves_in_python(prefix / "bin/python", tmp_path)
    call(prefix / "bin/ctest", "--test-dir", prefix / "var/nasp-build", "--output-on-failure", "--parallel", 2,
         env=os.environ | {"PATH": f"{prefix}/bin:{os.environ['PATH']}"})


@pytest.mark.extra
def test_the_package_installs_from_its_repository(tmp_path):
    assert solves_in_python(installed_by_pip(tmp_path, f"git+{PROJECT.as_uri()}"), tmp_path)


def test_an_installation_serves_as_program_and_library(tmp_path):
    prefix = tmp_path / "prefix"
    call("cmake", "--install", BUILD, "--prefix", prefix)
    assert solves_under_mpirun(prefix, tmp_path)
    (package,) = prefix.glob("lib/*/*-packages")
    assert solves_in_python(sys.executable, tmp_path, package)
    assert not [header for header in prefix.rglob("*.hpp") if "mpi" in header.read_text().lower().split()]
    assert build_example(tmp_path / "example", f"-DCMAKE_PREFIX_PATH={prefix}") == "price 3, tax 4\n"


@pytest.mark.skipif(IN_CONDA, reason="the libraries of a conda environment are in no Debian package")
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
