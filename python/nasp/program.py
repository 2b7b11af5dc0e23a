"""Runs the program nasp-mpi, alone or on ranks. mpi/commands/host.hpp describes what passes between the two."""
from __future__ import annotations

import contextlib
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path

from ._build import FACTS, FOLDER
from ._core import InputError
from .files import encoded

# Options differ between launchers, but each passes over the variables of another. The ranks may outnumber the cores,
# and are bound to none: each has several threads, and other jobs may have the first cores. BLAS would start a
# thread for each core in each rank.
LAUNCH_SETTINGS = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1", "I_MPI_PIN": "off",
    "OPENBLAS_NUM_THREADS": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1", "OMPI_MCA_hwloc_base_binding_policy": "none",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe", "PRTE_MCA_hwloc_default_binding_policy": "none"}
# What makes a process a rank of a job. Python may be one, and the program must not take itself for the same.
RANK_VARIABLE = re.compile(
    r"PMI_|PMIX_(?!MCA_|INSTALL_)|HYDI_|MPI_LOCAL|PRTE_LAUNCHED|OMPI_(UNIVERSE|COMM_WORLD|APP_CTX)"
    r"|OMPI_MCA_(ess|pmix$|orte_(ess|hnp|local|launch$|app|num|precond|top|jobfam|bound))")
EVENT = b"nasp-mpi-event "

starting = threading.Lock()
# The pipes whose closing stops a program. A forked process must not keep them open.
lifelines: set[int] = set()


def drop_lifelines() -> None:
    while lifelines:
        os.close(lifelines.pop())
    starting.release()


os.register_at_fork(before=starting.acquire, after_in_parent=starting.release, after_in_child=drop_lifelines)


def program() -> str:
    """The nasp-mpi that came with this package: in a wheel, in the build folder, or in an installation."""
    package = Path(FOLDER).resolve()
    for folder in (package, package / "../..", package / "../../../../bin"):
        if os.access(found := folder / "nasp-mpi", os.X_OK) and found.is_file():
            return str(found.resolve())
    raise FileNotFoundError(f"the program nasp-mpi is missing from the installation of {package}")


def launcher() -> str:
    chosen = os.environ.get("NASP_MPIEXEC")
    for name in [chosen] if chosen else [FACTS["mpiexec"], "mpiexec"]:
        if found := shutil.which(name):
            return found
    raise FileNotFoundError(f"the launcher {chosen or FACTS['mpiexec']} is missing; set NASP_MPIEXEC to the mpiexec of "
                            "the MPI that nasp-mpi was built with")


def environment_for(ranks: int | None) -> dict[str, str]:
    """Unlike the process's own environment, os.environ lacks what mpi4py's MPI has put there."""
    inherited = {name: value for name, value in os.environ.items() if not RANK_VARIABLE.match(name)}
    if ranks is None:
        return inherited | {"NASP_SEPARATE_TASKS": "1"}
    return LAUNCH_SETTINGS | inherited | {"NASP_SEPARATE_TASKS": "0"}


def descriptors_in(words: Sequence[str]) -> set[int]:
    """The open files of this process that the words name by their numbers."""
    paths = filter(None, (re.fullmatch(r"(?:--\w+=)?(/(?:dev|proc/self)/fd/(\d+))", word) for word in words))
    return {int(path[2]) for path in paths if os.path.exists(path[1])}


class Job:
    """The program while it runs. It has a process session of its own, so Ctrl-C reaches only Python."""

    def __init__(self, request: str, ranks: int | None, on_stored: Callable[[], None], descriptors: set[int]) -> None:
        command = [*([] if ranks is None else [launcher(), "-n", str(ranks)]), program(), "--hosted", request]
        self.on_stored, self.is_stored = on_stored, False
        self.code: int | None = None
        self.error: str | None = None
        self.other_output: deque[str] = deque(maxlen=20)
        with starting:
            reading, self.lifeline = os.pipe()
            lifelines.add(self.lifeline)
            try:
                os.write(self.lifeline, b"\n")
                self.process = subprocess.Popen(command, env=environment_for(ranks), start_new_session=True,
                                                stdin=reading, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                                                pass_fds=descriptors)
            except BaseException:
                self.cut_lifeline()
                raise
            finally:
                os.close(reading)

    def cut_lifeline(self) -> None:
        lifelines.remove(self.lifeline)
        os.close(self.lifeline)

    def warnings(self) -> Iterator[str]:
        """Follows the program to its end."""
        for line in self.process.stdout or ():
            if not (line.startswith(EVENT) and line.endswith(b"]\n")):
                self.other_output.extend(filter(None, [line.decode(errors="replace").strip()]))
                continue
            kind, text = json.loads(line.removeprefix(EVENT))
            if kind == "warning":
                yield text
            elif kind == "log":
                print(text, end="", file=sys.stderr, flush=True)
            elif kind == "stored":
                self.is_stored = True
                self.on_stored()
            elif kind == "error":
                self.error = text
            elif kind == "end":
                self.code = int(text)

    def signal_all(self, number: int) -> None:
        """Ranks have process groups of their own, but stay in the session."""
        for name in filter(str.isdigit, os.listdir("/proc")):
            with contextlib.suppress(OSError):
                if os.getsid(int(name)) == self.process.pid:
                    os.kill(int(name), number)

    def end(self) -> None:
        """Gives a sweep the time for a last checkpoint, unless Ctrl-C comes again. A start has nothing to save."""
        with starting:
            self.cut_lifeline()
        try:
            if self.is_stored:
                deque(self.warnings(), maxlen=0)
            elif self.code is None:
                self.signal_all(signal.SIGTERM)
            with contextlib.suppress(subprocess.TimeoutExpired):
                self.process.wait(None if self.code is not None else 2)
        finally:
            if self.code is None or self.process.returncode is None:
                self.signal_all(signal.SIGKILL)
            with self.process:
                pass


def run_program(words: Sequence[str], warn: Callable[[str], None], *, ranks: int | None = None,
                folder: Path | None = None, stand_ins: Mapping[str, str] | None = None,
                on_stored: Callable[[], None] = lambda: None) -> None:
    """Runs a command, and raises its error. Rank 0 has to see `folder`, and takes `stand_ins` for files' texts."""
    fields = []
    for path, text in (stand_ins or {}).items():
        if "\0" in text:
            raise InputError(f"{Path(path).name} would have a zero byte")
        fields += [encoded(path), text.encode(errors="replace")]
    fields += [b"", *map(encoded, words)]
    try:
        descriptor, request = tempfile.mkstemp(prefix=".nasp-", dir=folder)
    except OSError as error:
        raise InputError(f"cannot write to the folder {folder or tempfile.gettempdir()}: {error.strerror}") from None
    try:
        with open(descriptor, "wb") as file:
            file.writelines(field + b"\0" for field in fields)
        job = Job(request, ranks, on_stored, descriptors_in(words))
        try:
            for warning in job.warnings():
                warn(warning)
        finally:
            job.end()
    finally:
        Path(request).unlink(missing_ok=True)
    if job.error is not None:
        raise InputError(job.error) if job.code == 2 else RuntimeError(job.error)
    if job.code is None:
        raise RuntimeError("\n".join([f"nasp-mpi ended early, with code {job.process.returncode}", *job.other_output]))
