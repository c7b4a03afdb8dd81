"""HiGHS on schedules with limits: one thread, a zero gap, and timed on the solve alone.

It gets the strong formulation, in which a user's limit scales with its share of a station:

    maximise Σ benefit·x,  with  Σ_u x[u,b,z] = 1,  Σ_b y[u,b] ≤ 1,  x[u,b,z] ≤ y[u,b],
                                 Σ_z x[u,b,z] ≤ max_zones · y[u,b],  Σ_u y[u,b] ≤ max_users.

Only y is integer: once it is, what remains is a transportation problem.
"""

from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy import sparse

from bench.peers import Benefit
from bench.timing import timed


class Answer(NamedTuple):
    value: float
    bound: float
    seconds: float
    finished: bool


def _model(benefit: Benefit, max_zones: Any, max_users: Any) -> highspy.HighsLp:
    users, stations, zones = benefit.shape
    pairs, eye, kron = users * stations, sparse.eye_array, sparse.kron
    rows = [  # the blocks of x and of y, and the upper limit
        (kron(np.ones((1, users)), eye(stations * zones)), None, 1),
        (None, kron(eye(users), np.ones((1, stations))), 1),
        (eye(benefit.size), -kron(eye(pairs), np.ones((zones, 1))), 0),
    ]
    if max_zones is not None:
        most = np.broadcast_to(max_zones, users).repeat(stations).astype(float)
        rows.append((kron(eye(pairs), np.ones((1, zones))), sparse.diags_array(-most), 0))
    if max_users is not None:
        rows.append((None, kron(np.ones((1, users)), eye(stations)), max_users))
    matrix = sparse.block_array([row[:2] for row in rows], format="csc")
    matrix.eliminate_zeros()
    heights = [(y if x is None else x).shape[0] for x, y, _ in rows]

    model = highspy.HighsLp()
    model.num_row_, model.num_col_ = matrix.shape
    model.sense_ = highspy.ObjSense.kMaximize
    model.col_cost_ = np.r_[benefit.ravel(), np.zeros(pairs)]
    model.col_lower_, model.col_upper_ = np.zeros(model.num_col_), np.ones(model.num_col_)
    model.row_lower_ = np.r_[np.ones(heights[0]), np.full(sum(heights[1:]), -np.inf)]
    upper = [np.broadcast_to(row[2], n) for row, n in zip(rows, heights, strict=True)]
    model.row_upper_ = np.concatenate(upper, dtype=float)
    model.a_matrix_.start_, model.a_matrix_.index_ = matrix.indptr, matrix.indices
    model.a_matrix_.value_ = matrix.data
    kind = highspy.HighsVarType
    model.integrality_ = [kind.kContinuous] * benefit.size + [kind.kInteger] * pairs
    return model


def highs(
    benefit: Benefit,
    max_zones: Any = None,
    max_users: Any = None,
    *,
    time_limit: float = np.inf,
) -> Answer:
    """HiGHS's best value and bound, when it has finished or its time is up."""
    solver = highspy.Highs()
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0}
    for name, value in {**options, "time_limit": time_limit}.items():
        solver.setOptionValue(name, value)
    solver.passModel(_model(benefit, max_zones, max_users))
    _, seconds = timed(solver.run)
    finished = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    info = solver.getInfo()
    value = info.objective_function_value if info.primal_solution_status else -np.inf
    return Answer(value, info.mip_dual_bound, seconds, finished)
