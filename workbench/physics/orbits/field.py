"""A gravity field in spherical harmonics, and what its spectrum says about the degrees that matter."""

import hashlib
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

HIGHEST_DEGREE = 360


@dataclass(frozen=True, eq=False)
class GravityField:
    """U = GM/r · (1 + Σ (R/r)ⁿ P̄ₙₘ(sin φ)·(Cₙₘ cos mλ + Sₙₘ sin mλ)), 4π-normalised. `c[0, 0]` is zero.

    Fields with the same numbers are equal, so they can key a cache.
    """

    name: str
    gm_km3_s2: float
    radius_km: float
    c: np.ndarray  # [degree, order]
    s: np.ndarray

    @property
    def degree(self) -> int:
        return len(self.c) - 1

    @cached_property
    def digest(self) -> str:
        numbers = np.r_[self.gm_km3_s2, self.radius_km, self.c.ravel(), self.s.ravel()]
        return hashlib.sha256(numbers.tobytes()).hexdigest()

    def __hash__(self) -> int:
        return hash(self.digest)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, GravityField) and self.digest == other.digest

    def cut(self, degree: int) -> "GravityField":
        return replace(self, c=self.c[: degree + 1, : degree + 1].copy(), s=self.s[: degree + 1, : degree + 1].copy())

    def pull_by_degree(self, ratio: np.ndarray) -> np.ndarray:
        """Each degree's rms acceleration over a sphere, as a share of GM/r², at each R/r: [ratio, degree].

        It is (R/r)ⁿ·√((n + 1)(2n + 1)·Σₘ(C² + S²)), and different degrees add in quadrature.
        """
        n = np.arange(self.degree + 1)
        power = (self.c**2 + self.s**2).sum(axis=1)
        return np.asarray(ratio)[:, None] ** n * np.sqrt((n + 1) * (2 * n + 1) * power)

    def degree_needed(self, ratio: np.ndarray, tolerance: float) -> np.ndarray:
        """The lowest degree, at each R/r, above which the rms of all the rest is within `tolerance` of GM/r²."""
        tails = np.cumsum(self.pull_by_degree(ratio)[:, ::-1] ** 2, axis=1)
        return np.maximum((tails > tolerance**2).sum(axis=1) - 1, 0)


def legendre_steps(n: np.ndarray, m: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The factors of P̄ₙₘ = a·sin φ·P̄ₙ₋₁,ₘ − b·P̄ₙ₋₂,ₘ, for n > m."""
    a = np.sqrt((2 * n + 1) * (2 * n - 1) / ((n - m) * (n + m)))
    b = np.sqrt((2 * n + 1) * (n + m - 1) * (n - m - 1) / (np.abs(2 * n - 3) * (n - m) * (n + m)))
    return a, b


def sectorals(count: int) -> np.ndarray:
    """P̄ₘₘ/cosᵐ φ for the first `count` orders."""
    m = np.arange(1, count)
    return np.cumprod(np.r_[1.0, np.sqrt((2 * m + 1) / (2 * m) * np.where(m == 1, 2, 1))])
