"""A design matrix that is never built: factors stay as codes, and X'WX comes from counting."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import linalg, sparse

from zapas_core.arrays import Floats
from zapas_core.errors import MethodError

Codes = NDArray[np.integer]
Mask = NDArray[np.bool_]

MAX_COLUMNS = 5000
# A column is aliased when less than this share of its sum of squares is its own.
ALIASED = 1e-9
APART = 1e-6
BLANK = ""
ROWS_AT_A_TIME = 4096


@dataclass(frozen=True)
class Factor:
    """A column of zeros and ones for every level; `codes` gives each row's level."""

    name: str
    codes: Codes
    levels: Sequence[str]

    @property
    def size(self) -> int:
        return len(self.levels)

    def take(self, rows: Mask | Codes) -> "Factor":
        return Factor(self.name, self.codes[rows], self.levels)

    def total(self, values: Floats) -> Floats:
        return np.bincount(self.codes, values, self.size).astype(float, copy=False)

    def effect(self, coefficients: Floats) -> Floats:
        return coefficients[self.codes]


@dataclass(frozen=True)
class Basis:
    """Dense columns. Each row of `penalties` is the diagonal of one penalty matrix."""

    name: str
    columns: Floats
    penalties: Floats

    @property
    def size(self) -> int:
        return int(self.columns.shape[1])

    def total(self, values: Floats) -> Floats:
        return values @ self.columns

    def effect(self, coefficients: Floats) -> Floats:
        return self.columns @ coefficients


@dataclass(frozen=True)
class Design:
    """Factors, then bases. The first factor's levels stand in for the intercept."""

    factors: tuple[Factor, ...]
    bases: tuple[Basis, ...] = ()

    def __post_init__(self) -> None:
        if self.size > MAX_COLUMNS:
            largest = max(self.factors, key=lambda factor: factor.size)
            raise MethodError(
                'Factor "{name}" has {size:,} levels, and a model can hold {max_columns:,} in '
                "all. Group its values into classes, or leave it out.",
                name=largest.name,
                size=largest.size,
                max_columns=MAX_COLUMNS,
            )

    @property
    def terms(self) -> tuple[Factor | Basis, ...]:
        return (*self.factors, *self.bases)

    @property
    def size(self) -> int:
        return sum(term.size for term in self.terms)

    @cached_property
    def spans(self) -> dict[str, slice]:
        """Each term's columns."""
        ends = np.cumsum([term.size for term in self.terms]).tolist()
        return {t.name: slice(end - t.size, end) for t, end in zip(self.terms, ends, strict=True)}

    @cached_property
    def penalties(self) -> Floats:
        """The diagonal of every penalty, over all columns."""
        rows = []
        for basis in self.bases:
            own = np.zeros((len(basis.penalties), self.size))
            own[:, self.spans[basis.name]] = basis.penalties
            rows.append(own)
        return np.vstack([np.zeros((0, self.size)), *rows])

    def predict(self, coefficients: Floats) -> Floats:
        """X b."""
        total = np.zeros(len(self.factors[0].codes))
        for term in self.terms:
            total += term.effect(coefficients[self.spans[term.name]])
        return total

    def project(self, values: Floats) -> Floats:
        """X'v."""
        return np.concatenate([term.total(values) for term in self.terms])

    def gram(self, weights: Floats) -> Floats:
        """X'WX, in time that is linear in the rows and does not depend on the levels."""
        upper = np.zeros((self.size, self.size))
        for place, factor in enumerate(self.factors):
            own = self.spans[factor.name]
            upper[own, own] = np.diag(factor.total(weights))
            for other in self.factors[place + 1 :]:
                pairs = factor.codes.astype(np.intp) * other.size + other.codes
                table = np.bincount(pairs, weights, factor.size * other.size)
                upper[own, self.spans[other.name]] = table.reshape(factor.size, other.size)
            if self.bases:
                starts = np.arange(len(weights) + 1)
                shape = (factor.size, len(weights))
                weighted = sparse.csc_array((weights, factor.codes, starts), shape=shape)
                for basis in self.bases:
                    upper[own, self.spans[basis.name]] = weighted @ basis.columns
        if self.bases:
            dense = slice(self.spans[self.bases[0].name].start, None)
            for first in range(0, len(weights), ROWS_AT_A_TIME):
                rows = slice(first, first + ROWS_AT_A_TIME)
                block = np.hstack([basis.columns[rows] for basis in self.bases])
                block *= np.sqrt(weights[rows, None])
                upper[dense, dense] += block.T @ block
        return np.triu(upper) + np.triu(upper, 1).T


@dataclass(frozen=True)
class Identification:
    """What the data can tell apart.

    `kept` marks a full set of independent columns, with earlier terms preferred. `blind` is a
    direction in general position along which the coefficients can move with no change in the fit:
    a combination c'b can be estimated exactly when c'blind is zero. `aliased` counts, for each
    term, the columns that were lost besides a factor's reference level and levels with no data.
    """

    kept: Mask
    blind: Floats
    aliased: dict[str, int]


def identify(design: Design, informative: Mask) -> Identification:
    """Pivoted Cholesky, term by term, of X'X over the informative rows."""
    gram = design.gram(informative.astype(float))
    gram[np.diag_indices_from(gram)] += np.diag(gram) * design.penalties.any(axis=0)
    present = np.diag(gram) > 0
    scale = 1 / np.sqrt(np.where(present, np.diag(gram), 1))
    gram *= np.outer(scale, scale)
    kept, aliased = np.zeros(design.size, dtype=bool), {}
    for place, term in enumerate(design.terms):
        span = design.spans[term.name]
        own = gram[span, span]
        if kept.any():
            shared = gram[kept, span]
            own = own - shared.T @ solve(gram[np.ix_(kept, kept)], shared)
        rank = 0
        if np.diag(own).max() > ALIASED:
            _, pivots, rank, _ = linalg.lapack.dpstrf(own, tol=ALIASED)
            kept[span.start + pivots[:rank] - 1] = True
        has_reference = place > 0 and isinstance(term, Factor)
        aliased[term.name] = max(int(present[span].sum()) - rank - has_reference, 0)
    blind = np.where(kept, 0, np.random.default_rng(0).uniform(1, 2, design.size))
    if kept.any():
        blind[kept] = -solve(gram[np.ix_(kept, kept)], gram[kept] @ (blind / scale)) * scale[kept]
    return Identification(kept, blind, aliased)


def linked_groups(drift: Floats) -> Codes:
    """Number the groups of combinations that can be compared, given each one's c'blind."""
    order = np.argsort(drift)
    groups = np.empty(len(drift), dtype=np.intp)
    groups[order] = np.cumsum(np.diff(drift[order], prepend=-np.inf) > APART) - 1
    return groups


def solve(matrix: Floats, right: Floats) -> Floats:
    """Solve a positive definite system whose columns may differ widely in scale."""
    try:
        factor = linalg.cho_factor(matrix, check_finite=False)
    except linalg.LinAlgError:
        # Weights that underflow can leave a direction with no information in floating point.
        diagonal = np.diag(matrix)
        ridge = np.diag(1e-10 * diagonal + 1e-16 * diagonal.max())
        factor = linalg.cho_factor(matrix + ridge, check_finite=False)
    solution: Floats = linalg.cho_solve(factor, right, check_finite=False)
    return solution


def collapse(factors: Sequence[Factor]) -> tuple[Codes, tuple[Factor, ...]]:
    """Each row's cell, or combination of levels, and the factors with a row for each cell."""
    key, keys = np.zeros(len(factors[0].codes), dtype=np.int64), 1
    for factor in factors:
        if keys * factor.size >= 2**62:
            key, distinct = pd.factorize(key)
            keys = len(distinct)
        key *= factor.size
        key += factor.codes
        keys *= factor.size
    cell, distinct = pd.factorize(key, size_hint=min(len(key), 2**16))
    example = np.empty(len(distinct), dtype=np.intp)
    example[cell] = np.arange(len(cell))
    return cell, tuple(factor.take(example) for factor in factors)


def as_factor(name: str, column: pd.Series) -> Factor:
    values = pd.Categorical(column)
    levels = [str(level) for level in values.categories]
    codes = values.codes
    if (codes < 0).any():
        codes, levels = codes.astype(np.int32) + 1, [BLANK, *levels]
    return Factor(name, codes, levels)


def has_finite_mean(design: Design, positive: Mask) -> Mask:
    """False for zeros that no positive catch ties down, such as a vessel's that caught nothing.

    Their mean would go to zero and their coefficients to minus infinity.
    """
    if positive.all():
        return positive
    return positive | (np.abs(design.predict(identify(design, positive).blind)) < APART)
