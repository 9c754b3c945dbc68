"""Fields over the plate as sums of products X_m(x) Y_n(y), and their values at points."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol, Self

import numpy as np
from numpy.typing import ArrayLike

from symzz.errors import InputError
from symzz.laminate.stack import layers_of
from symzz.laminate.values import Array
from symzz.plates.plate import Plate, on_plate

_CHUNK = 256
_VALUES_AT_ONCE = 2_000_000


def _distinct(values: Array) -> tuple[Array, Array]:
    """The distinct values, and the index of each given one among them."""
    if values.size == 1:
        return values.ravel(), np.zeros(values.shape, dtype=int)
    if values.size <= 100:  # where np.unique's own checks would cost several times as much
        ordered = np.sort(values, axis=None)
        distinct = ordered[np.append(True, ordered[1:] != ordered[:-1])[: values.size]]
        return distinct, distinct.searchsorted(values)
    distinct, index = np.unique(values, return_inverse=True)
    return distinct, index.reshape(values.shape)


@dataclass(frozen=True)
class Points:
    """Points as distinct positions (x, y) and heights (z, ply), so that each is worked on once."""

    x: Array
    y: Array
    z: Array
    ply: Array
    position: Array  # for each point, its index in x and y
    height: Array  # and in z and ply
    is_grid: bool = False

    @classmethod
    def checked(cls, plate: Plate, x: ArrayLike, y: ArrayLike, z: ArrayLike, side: str) -> Self:
        return cls.of(*on_plate(plate, x, y), *layers_of(plate.laminate).locate(z, side))

    @classmethod
    def of(cls, x: Array, y: Array, z: Array, ply: Array) -> Self:
        try:
            np.broadcast(x, y, z)
        except ValueError:
            raise InputError(
                f"x, y and z have shapes {x.shape}, {y.shape} and {z.shape}; make them broadcast"
            ) from None
        (xy, position), (zp, height) = _distinct(x + 1j * y), _distinct(z + 1j * ply)
        if position.shape != height.shape:
            position, height = np.broadcast_arrays(position, height)
        return cls(xy.real, xy.imag, zp.real, zp.imag.astype(int), position, height)

    @classmethod
    def grid(cls, x: Array, y: Array, z: Array, ply: Array) -> Self:
        """Every height (z, ply) at every position (x, y), with shape (heights, positions)."""
        position, height = np.broadcast_arrays(np.arange(len(x)), np.arange(len(z))[:, None])
        return cls(x, y, z, ply, position, height, is_grid=True)

    @property
    def plies(self) -> Array:
        """The ply of each point, as an array that broadcasts with them."""
        return self.ply[:, None] if self.is_grid else self.ply[self.height]

    def combine(self, states: Array, maps: Array) -> Array:
        """Apply maps (heights, components, channels) to states (positions, channels)."""
        if self.is_grid:
            return (maps.swapaxes(0, 1) @ states.T).transpose(1, 2, 0)
        if len(states) * len(maps) <= 4 * self.position.size:
            table = states @ maps.reshape(-1, maps.shape[-1]).T
            return table.reshape(len(states), *maps.shape[:2])[self.position, self.height]
        position, height = self.position.ravel(), self.height.ravel()
        parts = (slice(start, start + _CHUNK) for start in range(0, position.size, _CHUNK))
        values = [np.einsum("pc,pic->pi", states[position[i]], maps[height[i]]) for i in parts]
        return np.concatenate(values).reshape(*self.position.shape, maps.shape[1])


class Differentiable(Protocol):
    def __call__(self, x: Array, order: int = 0) -> Array:
        """Derivatives of a family of functions, along a new last axis."""


@dataclass(frozen=True)
class Exponentials:
    """exp(i k x) for each wavenumber k."""

    wavenumbers: Array

    def __call__(self, x: Array, order: int = 0) -> Array:
        factors = 1j * self.wavenumbers
        values = np.exp(x[..., None] * factors)
        return values * factors**order if order else values


@dataclass(frozen=True)
class Field:
    """The real part of sum c[f, m, n] X_m(x) Y_n(y), for several components f."""

    coefficients: Array
    X: Differentiable
    Y: Differentiable

    def derivatives(self, x: Array, y: Array, orders: Sequence[tuple[int, int]]) -> Array:
        """(points, orders, components) at flat arrays of points."""
        (xs, ix), (ys, iy) = _distinct(x), _distinct(y)
        is_scattered = xs.size * ys.size > 16 * x.size
        step = max(_CHUNK, _VALUES_AT_ONCE // self.coefficients[..., 0].size)
        if is_scattered and x.size > step:
            parts = (slice(start, start + step) for start in range(0, x.size, step))
            return np.concatenate([self.derivatives(x[i], y[i], orders) for i in parts])
        components, rows, columns = self.coefficients.shape
        flat = self.coefficients.reshape(-1, columns).T
        along_x = {i: self.X(xs, i) for i in {i for i, _ in orders}}
        result = np.empty((x.size, len(orders), components))
        for order in {j for _, j in orders}:
            along_y = (self.Y(ys, order) @ flat).reshape(-1, components, rows)
            along_y = along_y[iy] if is_scattered else along_y
            for slot, i in ((slot, i) for slot, (i, j) in enumerate(orders) if j == order):
                if is_scattered:
                    result[:, slot] = (along_y @ along_x[i][ix, :, None])[..., 0].real
                else:
                    table = along_y.reshape(-1, rows) @ along_x[i].T
                    result[:, slot] = table.real.reshape(len(ys), components, -1)[iy, :, ix]
        return result


class PlaneField(Protocol):
    """Several components over the plate, however they are stored."""

    def derivatives(self, x: Array, y: Array, orders: Sequence[tuple[int, int]]) -> Array:
        """(points, orders, components) at flat arrays of points."""


@dataclass(frozen=True)
class FieldSum:
    fields: Sequence[PlaneField]

    def derivatives(self, x: Array, y: Array, orders: Sequence[tuple[int, int]]) -> Array:
        return np.sum([field.derivatives(x, y, orders) for field in self.fields], axis=0)


class Approximation(Protocol):
    """A solution at one resolution. Stresses are in the order (11, 22, 12, 13, 23, 33)."""

    def displacement(self, points: Points) -> Array: ...

    def stress(self, points: Points, constitutive: bool) -> Array: ...

    def resultants(self, x: Array, y: Array) -> Array:
        """Nx, Ny, Nxy, Mx, My, Mxy, Qx, Qy at flat arrays of points: (points, 8)."""
