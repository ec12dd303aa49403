"""flexcad's sparse solver against libraries, on its own matrices: `python -m tests.benchmarks.sparse_solvers`.

Each starts from the elements' matrices, and then solves four blocks of twelve loads, as the last step of a solve does.
All get the same cores: one for each of an extrusion's two halves, and two for tetrahedra. CHOLMOD needs `pip install
cvxopt`, and PARDISO `pip install pypardiso`. Set OPENBLAS_NUM_THREADS=1.
"""

import importlib.util
import time
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu
from threadpoolctl import threadpool_limits

from flexcad.analysis.study import fea_problem
from flexcad.fea.linear import subproblems
from flexcad.fea.problem import Means
from flexcad.fea.solved import Solved
from tests.support import template

BLOCKS, LOADS = 4, 12


def assembled(own, matrices):
    """Of the free unknowns."""
    free, rows, columns, values = own.unknowns.free, [], [], []
    numbers = np.where(free, np.cumsum(free) - 1, -1).astype(np.int32)
    for batch, local in own.unknowns.elastic:
        row, column = np.broadcast_arrays(numbers[local][:, :, None], numbers[local][:, None])
        upper = (row >= 0) & (row <= column)
        rows.append(row[upper]), columns.append(column[upper]), values.append(matrices[batch][upper])
    return sparse.coo_array((np.concatenate(values), (np.concatenate(rows), np.concatenate(columns)))).tocsr()


def superlu(upper):
    whole = (upper + sparse.triu(upper, 1).T).tocsc()
    return splu(whole, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}).solve


def cholmod(upper):
    import cvxopt
    import cvxopt.cholmod

    entries = upper.tocoo()
    lower = cvxopt.spmatrix(*map(cvxopt.matrix, (entries.data, entries.col.astype(int), entries.row.astype(int))))
    yield "converted"  # which a better binding would not need
    cvxopt.cholmod.numeric(lower, factor := cvxopt.cholmod.symbolic(lower))

    def solve(loads):
        cvxopt.cholmod.solve(factor, found := cvxopt.matrix(loads))
        return np.array(found)

    yield solve


def pardiso(upper):
    import pypardiso

    solver, matrix = pypardiso.PyPardisoSolver(mtype=2, size_limit_storage=1e10), sparse.csr_matrix(upper)
    solver.set_iparm(1, 1), solver.set_iparm(2, 2)  # METIS, and no iterative refinement
    solver.factorize(matrix)
    solver.set_phase(33)
    return lambda loads: solver._call_pardiso(matrix, np.asfortranarray(loads))


def compare(name):
    solid = Solved(replace(fea_problem(template(name)), modes=0), Means(2))._solid
    own = subproblems(solid._problem, solid._space, solid._placement, 2)[0]
    cores, unknowns = own.cores, own.unknowns
    matrices = {batch: own.matrices(batch) for batch, _ in unknowns.elastic}
    loads = np.random.default_rng(0).standard_normal((len(unknowns), LOADS))

    start = time.perf_counter()
    factor = unknowns.factor(matrices.get, np.zeros((len(unknowns), own.rigid)), cores)
    for _ in range(BLOCKS):
        reduced, carried = factor.forward(loads)
        ours = factor.backward(reduced, 0 * carried)[unknowns.free]
    unit = time.perf_counter() - start
    del factor
    print(f"{name}: {len(ours)} unknowns in {unit:.2f} s", flush=True)

    for library, module in ((superlu, "scipy"), (cholmod, "cvxopt"), (pardiso, "pypardiso")):
        if importlib.util.find_spec(module) and not (library is superlu and cores > 1):  # that would take minutes
            importlib.import_module(module + ".cholmod" * (module == "cvxopt"))
            with threadpool_limits(cores):
                start = time.perf_counter()
                upper = assembled(own, matrices)
                assembling = time.perf_counter() - start
                if library is cholmod:
                    next(steps := cholmod(upper))
                start = time.perf_counter()
                solve = next(steps) if library is cholmod else library(upper)
                for _ in range(BLOCKS):
                    theirs = solve(loads[unknowns.free])
                solving = time.perf_counter() - start
            assert np.linalg.norm(theirs - ours) < 1e-3 * np.linalg.norm(ours)
            print(
                f"  {library.__name__}: {(assembling + solving) / unit:.2f} times; {solving / unit:.2f} once assembled"
            )


if __name__ == "__main__":
    for name in ("circular_hinge", "slider", "cross_spring_cylinder"):
        compare(name)
