"""Edge conditions, stated on the physical displacement so that they suit every theory.

S   w = 0, and the moments of the tangential displacement vanish.
C   w = 0, and the in-plane displacement vanishes at every height.
F   nothing is held.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from symzz.errors import InputError
from symzz.laminate.values import Array
from symzz.section.kinematics import U, V, W
from symzz.solvers.ritz.basis import ROUGH, SMOOTH, TIED, Basis


@dataclass(frozen=True)
class Unknowns:
    """The fields of a form, as the supports see them.

    The first three are the means of u, v and w, and displacements are -z grad w besides.
    """

    directions: tuple[int, ...]  # U, V or W: the displacement that each field belongs to
    solved: tuple[int, ...]  # the fields that are not known to vanish
    is_first_order: bool  # fields 3 and 4 turn the section, so w may slope at a clamp

    def family(self, field: int, axis: int) -> int:
        return ROUGH if self.directions[field] == axis else SMOOTH

    def parts(self, ends: tuple[str, str]) -> Array:
        """Rows of (slot in a vector, field, x family, y family): what each unknown moves.

        At a clamp, a first-order section stays upright while w slopes, so w moves it too.
        """
        parts = [
            (slot, field, self.family(field, 0), self.family(field, 1))
            for slot, field in enumerate(self.solved)
        ]
        if self.is_first_order:
            slot = self.solved.index(W)
            parts += [(slot, 3, TIED, SMOOTH)] * ("C" in ends[0])
            parts += [(slot, 4, SMOOTH, TIED)] * ("C" in ends[1])
        return np.array(parts).T

    def free(self, basis: Basis, axis: int) -> Array:
        """Which functions along `axis` the supports leave to each solved field."""
        free = np.ones((len(self.solved), basis.count), dtype=bool)
        for row, field in zip(free, self.solved, strict=True):
            family = self.family(field, axis)
            row[-1] = family == SMOOTH
            for support, at in zip(basis.ends, basis.at_ends, strict=True):
                if support == "C" or (support == "S" and family == SMOOTH):
                    row[at[family]] = False
                if support == "C" and field == W and not self.is_first_order:
                    row[at[2]] = False
        return free


def mechanisms(edges: str) -> int:
    """How many rigid motions out of the plane the supports allow."""
    return 0 if "C" in edges else {0: 3, 1: 1}.get(edges.count("S"), 0)


def refuse_mechanism(edges: str, analysis: str) -> None:
    if mechanisms(edges):
        raise InputError(
            f"with edges {edges} the plate is a mechanism, free to move as a rigid body, "
            f"so {analysis} has no answer; clamp an edge or support two"
        )


@cache
def _allowed_motions(edges: str) -> Array:
    """On the unit square: the weights of three motions in the plane, and three out of it."""
    if "C" in edges:
        return np.empty((0, 6))
    conditions = [np.zeros(6)]
    for edge in (i for i, support in enumerate(edges) if support == "S"):
        axis, end = edge % 2, edge // 2
        conditions.append(np.array([0, 1, end, 0, 0, 0] if axis == 0 else [1, 0, -end, 0, 0, 0]))
        for along in (0, 1):
            x, y = (end, along) if axis == 0 else (along, end)
            conditions.append(np.array([0, 0, 0, 1, x, y]))
    matrix, motions = np.array(conditions), []
    for part in (slice(0, 3), slice(3, 6)):
        _, sizes, directions = np.linalg.svd(matrix[:, part])
        motions.append(directions[(sizes > 1e-9).sum() :] @ np.eye(6)[part])
    return np.concatenate(motions)


def rigid_motions(edges: str, a: float, b: float) -> Array:
    """The motions that the supports allow: (motions, u v w, 1 or x/a, 1 or y/b)."""
    each = np.zeros((6, 3, 2, 2))
    each[0, U, 0, 0], each[1, V, 0, 0], each[2, U, 0, 1], each[2, V, 1, 0] = b, a, -b, a
    each[3, W, 0, 0] = each[4, W, 1, 0] = each[5, W, 0, 1] = a
    return np.tensordot(_allowed_motions(edges), each, 1)
