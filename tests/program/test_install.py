import os
import subprocess

import pytest
from driver import BUILD, PROJECT, SANITIZED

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


@pytest.mark.extra
def test_the_library_builds_from_its_repository(tmp_path):
    assert build_example(tmp_path, f"-DNASP_REPOSITORY={PROJECT.as_uri()}") == "price 3, tax 4\n"
