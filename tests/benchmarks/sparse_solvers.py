"""flexcad's sparse solver against libraries, on its own matrices: `python -m tests.benchmarks.sparse_solvers`.

Each starts from the elements' matrices, and then solves four blocks of twelve loads, as the last step of a solve does.
All get the same cores: one for each of an extrusion's two problems, and two for tetrahedra. CHOLMOD needs `pip install
cvxopt`, and PARDISO `pip install pypardiso`. Set OPENBLAS_NUM_THREADS=1.
"""

import importlib.util
import time
from contextlib import nullcontext
from dataclasses import replace

import ngsolve
import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu
from threadpoolctl import threadpool_limits

from flexcad.analysis.study import fea_problem
from flexcad.fea.linear import subproblems
from flexcad.fea.problem import Means
from flexcad.fea.solved import Solved
from tests.support import template

from .measure import timed

BLOCKS, LOADS = 4, 12


def assembled(unknowns, matrices):
    """The upper triangle, of the free unknowns."""
    rows, columns, values = [], [], []
    numbers = np.where(unknowns.free, np.cumsum(unknowns.free) - 1, -1).astype(np.int32)
    for batch, local in unknowns.elastic:
        row, column = np.broadcast_arrays(numbers[local][:, :, None], numbers[local][:, None])
        upper = (row >= 0) & (row <= column)
        rows.append(row[upper]), columns.append(column[upper]), values.append(matrices[batch][upper])
    return sparse.coo_array((np.concatenate(values), (np.concatenate(rows), np.concatenate(columns)))).tocsr()


def whole(upper):
    return (upper + sparse.triu(upper, 1).T).tocsc()


# Each takes the matrix into its own form, which is not timed, and gives what factors it. That gives what solves.


def superlu(upper):
    matrix = whole(upper)
    return lambda: splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}).solve


def sparsecholesky(upper):
    entries = whole(upper).tocoo()
    matrix = ngsolve.la.SparseMatrixd.CreateFromCOO(entries.row, entries.col, entries.data, *entries.shape)

    def factor():
        inverse, load, found = matrix.Inverse(inverse="sparsecholesky"), *(matrix.CreateColVector() for _ in "12")

        def solve(column):
            load.FV().NumPy()[:] = column
            inverse.Mult(load, found)
            return found.FV().NumPy().copy()

        return lambda loads: np.column_stack([solve(column) for column in loads.T])

    return factor


def cholmod(upper):
    import cvxopt.cholmod

    entries = upper.tocoo()
    lower = cvxopt.spmatrix(*map(cvxopt.matrix, (entries.data, entries.col.astype(int), entries.row.astype(int))))

    def factor():
        cvxopt.cholmod.numeric(lower, root := cvxopt.cholmod.symbolic(lower))

        def solve(loads):
            cvxopt.cholmod.solve(root, found := cvxopt.matrix(loads))
            return np.array(found)

        return solve

    return factor


def pardiso(upper):
    import pypardiso

    solver, matrix = pypardiso.PyPardisoSolver(mtype=2, size_limit_storage=1e10), sparse.csr_matrix(upper)
    solver.set_iparm(1, 1), solver.set_iparm(2, 2)  # METIS, and no iterative refinement

    def factor():
        solver.factorize(matrix)
        solver.set_phase(33)
        return lambda loads: solver._call_pardiso(matrix, np.asfortranarray(loads))

    return factor


LIBRARIES = {superlu: "scipy", sparsecholesky: "ngsolve", cholmod: "cvxopt", pardiso: "pypardiso"}


def compare(name):
    """Each library's time over flexcad's, with and without assembling its matrix."""
    solid = Solved(replace(fea_problem(template(name)), modes=0), Means(2))._solid
    # A mesh that has not yet been ordered, and is the whole part.
    space = solid._space
    space = type(space)(replace(space.mesh), space.depth, space.orders, space.degrees)
    _, ordering = timed(lambda: space.mesh.merges)
    own = subproblems(solid._problem, space, solid._placement, 2)[0]
    unknowns, matrices = own.unknowns, {batch: own.matrices(batch) for batch, _ in own.unknowns.elastic}
    loads = np.random.default_rng(0).standard_normal((len(unknowns), LOADS))

    start = time.perf_counter()
    factor = unknowns.factor(matrices.get, np.zeros((len(unknowns), own.rigid)), own.cores)
    for _ in range(BLOCKS):
        reduced, carried = factor.forward(loads)
        ours = factor.backward(reduced, 0 * carried)[unknowns.free]
    unit = time.perf_counter() - start + ordering
    del factor

    cells, (upper, assembling) = [name, len(ours), f"{unit:.2f} s"], timed(assembled, unknowns, matrices)
    ngsolve.SetNumThreads(own.cores)
    for library, module in LIBRARIES.items():
        if importlib.util.find_spec(module) and not (library is superlu and own.cores > 1):  # that would take minutes
            factorise = library(upper)
            with threadpool_limits(own.cores), ngsolve.TaskManager() if module == "ngsolve" else nullcontext():
                solve, factoring = timed(factorise)
                theirs, solving = timed(lambda solve=solve: [solve(loads[unknowns.free]) for _ in range(BLOCKS)])
            assert np.linalg.norm(theirs[0] - ours) < 1e-3 * np.linalg.norm(ours)
            took = (factoring + solving) / unit
            cells.append(f"{library.__name__} {took + assembling / unit:.1f} ({took:.1f})")
    return cells


if __name__ == "__main__":
    compare("circular_hinge")  # which loads the libraries
    for name in ("circular_hinge", "slider", "cross_spring_cylinder"):
        print("|", " | ".join(map(str, compare(name))), "|", flush=True)
