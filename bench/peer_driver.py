"""peer_driver.py scip|highs FILE.lp SECONDS: solves the file on one thread, and prints a line of JSON.

It runs in the peers' Python, which has pyscipopt and highspy. `seconds` is the processor time of the solver's call.
"""
import importlib
import json
import sys
import time

GAP = 1e-7


def by_scip(path: str, limit: float) -> tuple[float | None, float]:
    model = importlib.import_module("pyscipopt").Model()
    model.hideOutput()
    model.readProblem(path)
    # Its wall clock is much cheaper to read than its processor clock.
    model.setParams({"timing/clocktype": 2, "limits/time": limit, "limits/gap": GAP})
    start = time.process_time()
    model.optimize()
    seconds = time.process_time() - start
    return model.getObjVal() if model.getStatus() in ("optimal", "gaplimit") else None, seconds


def by_highs(path: str, limit: float) -> tuple[float | None, float]:
    highspy = importlib.import_module("highspy")
    model = highspy.Highs()
    for option, value in {"output_flag": False, "threads": 1, "time_limit": limit, "mip_rel_gap": GAP}.items():
        model.setOptionValue(option, value)
    model.readModel(path)
    start = time.process_time()
    model.run()
    seconds = time.process_time() - start
    return model.getObjectiveValue() if model.getModelStatus() == highspy.HighsModelStatus.kOptimal else None, seconds


if __name__ == "__main__":
    least, taken = {"scip": by_scip, "highs": by_highs}[sys.argv[1]](sys.argv[2], float(sys.argv[3]))
    print(json.dumps({"least": least, "seconds": taken}))
