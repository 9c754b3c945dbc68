"""One resolution of the Ritz method: products of two bases, for any constant form."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from symzz.laminate.values import Array
from symzz.plates.loads import SimpleLoad
from symzz.results.fields import Field
from symzz.section.kinematics import DERIVATIVES, VALUE, W
from symzz.solvers.eigenpairs import Operator
from symzz.solvers.ritz.basis import ROUGH, TIED, Basis, Polynomials, Side
from symzz.solvers.ritz.factors import BandedFactor, DenseFactor, Layout, band_shape
from symzz.solvers.ritz.supports import Unknowns, rigid_motions
from symzz.solvers.ritz.terms import ORDERS, Pattern, Terms, pattern

DENSE_UP_TO = 900
_free = lru_cache(maxsize=64)(Unknowns.free)
_parts = lru_cache(maxsize=64)(Unknowns.parts)


@lru_cache(maxsize=64)
def _usual_matrices(known: Pattern, unknowns: Unknowns, basis: Basis, axis: int) -> Array:
    """Small bases of polynomials suit every plate."""
    return known.sides[axis].matrices(basis.integrals, _free(unknowns, basis, axis))


@lru_cache(maxsize=32)
def _layout(known: Pattern, unknowns: Unknowns, X: Basis, Y: Basis) -> Layout:
    x, y = _usual_matrices(known, unknowns, X, 0), _usual_matrices(known, unknowns, Y, 1)
    free = _free(unknowns, X, 0)[:, :, None] & _free(unknowns, Y, 1)[:, None]
    is_rough = _parts(unknowns, (X.ends, Y.ends))[2:, : len(free)] == ROUGH
    splits = X.ends[0] == X.ends[1] and Y.ends[0] == Y.ends[1]
    return Layout.of(known, x, y, free, is_rough, splits)


@dataclass(frozen=True)
class Space:
    """A vector holds (solved fields, x functions, y functions), with zeros where it is held."""

    X: Side
    Y: Side
    unknowns: Unknowns

    @cached_property
    def shape(self) -> tuple[int, int, int]:
        return len(self.unknowns.solved), self.X.basis.count, self.Y.basis.count

    @property
    def size(self) -> int:
        return self.shape[0] * self.shape[1] * self.shape[2]

    @property
    def is_dense(self) -> bool:
        return isinstance(self.X.basis, Polynomials) and self.size <= DENSE_UP_TO

    @property
    def bandwidth(self) -> int:
        return band_shape(self.shape[0], self.shape[1:], self._reaches)[1]

    @property
    def nbytes(self) -> int:
        """The memory that its factorised stiffness will take."""
        return 8 * self.size * self.bandwidth

    @property
    def _reaches(self) -> tuple[int, int]:
        return self.X.basis.reach, self.Y.basis.reach

    @cached_property
    def _free(self) -> tuple[Array, Array]:
        return _free(self.unknowns, self.X.basis, 0), _free(self.unknowns, self.Y.basis, 1)

    @property
    def _ends(self) -> tuple[str, str]:
        return self.X.basis.ends, self.Y.basis.ends

    @cached_property
    def _parts(self) -> Array:
        return _parts(self.unknowns, self._ends)

    def terms(self, form: Array, functions: Sequence[tuple[Array, Array]] = ()) -> Terms:
        """In its own functions, or in others: for each side their integrals, and which are free."""
        known = pattern(self.unknowns, self._ends, (form != 0).tobytes())
        bases, (across, along) = (self.X.basis, self.Y.basis), known.sides
        if self.is_dense and not functions:
            x, y = (_usual_matrices(known, self.unknowns, bases[axis], axis) for axis in (0, 1))
        else:
            functions = functions or [(bases[i].integrals, self._free[i]) for i in (0, 1)]
            x, y = across.matrices(*functions[0]), along.matrices(*functions[1])
        scales = self.X.length**across.powers * self.Y.length**along.powers
        return Terms(known, form.take(known.entries) * scales, x, y)

    def operator(self, form: Array) -> Operator:
        """The form's matrix, applied to rows without ever being assembled."""
        return self.terms(form).operator()

    def resistance(self, form: Array, vector: Array) -> Array:
        """As `operator`, but by way of the strains, which lose far fewer digits to cancellation."""
        coefficients = self.field(vector, np.eye(form.shape[-1])).coefficients
        x, y = (
            [side(t * side.length, n) * np.sqrt(w * side.length)[:, None] for n in range(3)]
            for side in (self.X, self.Y)
            for t, w in [side.basis.quadrature]
        )
        d, f = np.nonzero(form.any(axis=(1, 3)) & np.isin(range(form.shape[-1]), self._parts[1]))
        used = [
            (x[i], field, y[j]) for i, j, field in zip(ORDERS[0, d], ORDERS[1, d], f, strict=True)
        ]
        jets = np.array([X @ coefficients[field] @ Y.T for X, field, Y in used])
        stresses = np.tensordot(form[d[:, None], d, f[:, None], f], jets, 1)
        forces = np.zeros_like(coefficients)
        for (X, field, Y), stress in zip(used, stresses, strict=True):
            forces[field] += X.T @ stress @ Y
        return self.vector(forces)

    def factorised(self, form: Array) -> DenseFactor | BandedFactor:
        """With a spring against each of `rigid`. Raises NotPositiveError."""
        terms = self.terms(form)
        if self.is_dense:
            layout = _layout(terms.pattern, self.unknowns, self.X.basis, self.Y.basis)
            return DenseFactor(layout, terms.weights, self.rigid)
        free = self._free[0][:, :, None] & self._free[1][:, None]
        return BandedFactor(*terms.by_fields(), free, self._reaches, self.rigid)

    @cached_property
    def rigid(self) -> Array:
        """The rigid-body motions that the supports allow, as rows."""
        edges = "".join(side.basis.ends[end] for end in (0, 1) for side in (self.X, self.Y))
        if "F" not in edges:
            return np.empty((0, self.size))
        motions = rigid_motions(edges, self.X.length, self.Y.length)
        vectors = np.zeros((len(motions), *self.shape))
        for slot, field, x, y in self._parts.T[: self.shape[0]]:
            if field <= W and len(motions):
                shapes = self.X.basis.lines[x].T @ motions[:, field] @ self.Y.basis.lines[y]
                vectors[:, slot] = shapes * np.outer(self._free[0][slot], self._free[1][slot])
        return vectors[vectors.any(axis=(1, 2, 3))].reshape(-1, self.size)

    @property
    def drift(self) -> Operator:
        """A metric in which to take rigid motions out of a static response."""
        form = np.zeros((6, 6, *[len(self.unknowns.directions)] * 2))
        form[VALUE, VALUE, :3, :3] = np.eye(3)
        return self.operator(form)

    def _block(self, x: int, y: int) -> tuple[slice, slice]:
        """Where the functions of two families stand among those of `X` and `Y`."""
        _, nx, ny = self.shape
        return slice(nx, None) if x else slice(nx), slice(ny, None) if y else slice(ny)

    def _untied(self, values: Array, x: int, y: int, transposed: bool) -> Array:
        """Coefficients of TIED functions as those of ROUGH ones, or forces the other way."""
        if TIED not in (x, y):
            return values
        side = self.X if x == TIED else self.Y
        ties = (side.basis.ties.T if transposed else side.basis.ties) / side.length
        return ties @ values if x == TIED else values @ ties.T

    def vector(self, forces: Array) -> Array:
        """One row, from the work on each field's products of `X` and `Y`: (fields, X, Y)."""
        vector = np.zeros(self.shape)
        for slot, field, x, y in self._parts.T.tolist():
            vector[slot] += self._untied(forces[field, *self._block(x, y)], x, y, True)
        return (vector * self._free[0][:, :, None] * self._free[1][:, None]).reshape(1, -1)

    def field(self, vector: Array, mix: Array) -> Field:
        """The functions `mix @ fields` that one vector stands for."""
        values, (_, nx, ny) = vector.reshape(self.shape), self.shape
        coefficients = np.zeros((len(self.unknowns.directions), 2 * nx, 2 * ny))
        for slot, field, x, y in self._parts.T.tolist():
            coefficients[field, *self._block(x, y)] += self._untied(values[slot], x, y, False)
        mixed = mix @ coefficients.reshape(len(coefficients), -1)
        return Field(mixed.reshape(-1, 2 * nx, 2 * ny), self.X, self.Y)

    def work(self, load: SimpleLoad, weights: Array) -> Array:
        """Of a load's shape times `weights` (derivatives, fields) on the fields' derivatives."""
        forces = np.zeros((weights.shape[1], 2 * self.shape[1], 2 * self.shape[2]))
        for d in np.flatnonzero(weights.any(axis=1)):
            i, j = DERIVATIVES[d]
            shape = load.project(self.X.derivative(i), self.Y.derivative(j))
            forces += np.multiply.outer(weights[d], shape)
        return forces

    def edge_twists(self, vectors: Array) -> Array:
        """The integral of w,xy squared along each edge, for each row: (rows, axes, ends)."""
        w = vectors.reshape(-1, *self.shape)[:, self.unknowns.solved.index(W)]
        twists = np.empty((len(w), 2, 2))
        for axis, (across, along) in enumerate(((self.X, self.Y), (self.Y, self.X))):
            slopes = across.basis.end_slopes @ (w.mT if axis else w) / across.length
            twists[:, axis] = (slopes @ along.basis.integrals[1, 1] * slopes).sum(-1) / along.length
        return twists

    def labels(self, vectors: Array) -> tuple[tuple[int, int], ...]:
        """For each mode, the product of beam modes that w holds most of; none is given twice."""
        w = vectors.reshape(-1, *self.shape)[:, self.unknowns.solved.index(W)]
        squares = (self.X.basis.beam_modes @ w @ self.Y.basis.beam_modes.T) ** 2
        shares = (squares / squares.sum(axis=(1, 2), keepdims=True)).round(5)
        labels = {}
        for _ in shares:
            mode, m, n = np.unravel_index(shares.argmax(), shares.shape)
            labels[mode] = (int(m) + 1, int(n) + 1)
            shares[mode] = shares[:, m, n] = -1
        return tuple(labels[mode] for mode in sorted(labels))
