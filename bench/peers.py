"""The integer solvers that scheduling is timed against.

Both get the strong formulation, one thread and a zero gap, and are timed on the solve alone:

    maximise Σ benefit·x,  with  Σ_u x[u,b,z] = 1,  Σ_b y[u,b] ≤ 1,  x[u,b,z] ≤ y[u,b].
"""

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from bench.timing import timed

Benefit = NDArray[np.float64]


def highs(benefit: Benefit, blanking: bool = False, *, relax: bool = False) -> tuple[float, float]:
    """HiGHS's optimum and seconds. Only y is integer; with `relax`, nothing is."""
    solver = _loaded_highs(benefit, blanking, relax)
    _, seconds = timed(solver.run)
    assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return solver.getObjectiveValue(), seconds


def highs_within(benefit: Benefit, time_limit: float) -> tuple[float, float, float]:
    """HiGHS's best value, bound and seconds. Both are -inf if it proves that no schedule exists."""
    solver = _loaded_highs(benefit, blanking=False, relax=False)
    solver.setOptionValue("time_limit", float(time_limit))
    _, seconds = timed(solver.run)
    if solver.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return -np.inf, -np.inf, seconds
    info = solver.getInfo()
    found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    bound = info.mip_dual_bound if np.isfinite(info.mip_dual_bound) else np.inf
    return info.objective_function_value if found else -np.inf, bound, seconds


def _loaded_highs(benefit: Benefit, blanking: bool, relax: bool) -> highspy.Highs:
    allowed = benefit.ravel() > -np.inf
    users, stations, zones = benefit.shape
    pairs, frame = users * stations, stations * zones
    eye, kron = sparse.eye_array, sparse.kron
    matrix = sparse.block_array(
        [
            [kron(np.ones((1, users)), eye(frame)), None],
            [None, kron(eye(users), np.ones((1, stations)))],
            [eye(benefit.size), -kron(eye(pairs), np.ones((zones, 1)))],
        ],
        format="csc",
    )
    matrix.eliminate_zeros()
    model = highspy.HighsLp()
    model.num_row_, model.num_col_ = matrix.shape
    model.sense_ = highspy.ObjSense.kMaximize
    model.col_cost_ = np.r_[np.where(allowed, benefit.ravel(), 0), np.zeros(pairs)]
    model.col_lower_, model.col_upper_ = np.zeros(model.num_col_), np.r_[allowed, np.ones(pairs)]
    model.row_lower_ = np.r_[np.full(frame, 1.0 - blanking), np.full(users + benefit.size, -np.inf)]
    model.row_upper_ = np.r_[np.ones(frame + users), np.zeros(benefit.size)]
    model.a_matrix_.start_, model.a_matrix_.index_ = matrix.indptr, matrix.indices
    model.a_matrix_.value_ = matrix.data
    if not relax:
        kind = highspy.HighsVarType
        model.integrality_ = [kind.kContinuous] * benefit.size + [kind.kInteger] * pairs

    solver = highspy.Highs()
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0}
    for name, value in options.items():
        solver.setOptionValue(name, value)
    solver.passModel(model)
    return solver


def cp_sat(benefit: Benefit) -> tuple[float, float]:
    """CP-SAT's optimum and seconds, on benefits rounded to nine decimals."""
    from ortools.sat.python import cp_model

    users, stations, zones = benefit.shape
    model = cp_model.CpModel()
    x = np.array([model.new_bool_var("") for _ in range(benefit.size)]).reshape(benefit.shape)
    y = np.array([model.new_bool_var("") for _ in range(users * stations)]).reshape(users, -1)
    for b, z in np.ndindex(stations, zones):
        model.add_exactly_one(x[:, b, z].tolist())
    for u in range(users):
        model.add_at_most_one(y[u].tolist())
    for u, b, z in np.ndindex(benefit.shape):
        model.add_implication(x[u, b, z], y[u, b])
    cost = np.rint(benefit * 1e9).astype(np.int64)
    model.maximize(cp_model.LinearExpr.weighted_sum(x.ravel().tolist(), cost.ravel().tolist()))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2  # the default leaves x ≤ y out of the relaxation
    status, seconds = timed(solver.solve, model)
    assert status == cp_model.OPTIMAL
    chosen = np.array([solver.boolean_value(variable) for variable in x.ravel()])
    return float(benefit.ravel()[chosen].sum()), seconds
