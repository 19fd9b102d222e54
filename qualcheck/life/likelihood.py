"""The likelihood of one population whose location is linear in the covariates, with analytic derivatives.

The coordinates are (location/spread, slopes/spread, 1/spread), on centred and scaled data. In them z is
linear and the log-likelihood is concave (Burridge, JRSS B 43, 1981), so Newton's method reaches the one
maximum from any start.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import ClassVar, NamedTuple

import numpy as np

from qualcheck.life.data import Lives
from qualcheck.life.distributions import EXTREME_VALUE, Standard, Terms
from qualcheck.life.numerics import Array, Expansion, Mask, log_difference
from qualcheck.life.parameters import Model, Parameters

# Work in pieces of about this many numbers, so that intermediate arrays stay in the processor's cache.
_PIECE = 16_384


class Block(NamedTuple):
    """The rows of one kind: z = coordinates @ design, which is shaped (coordinates, rows)."""

    design: Array
    weight: Array

    def pieces(self, points: int) -> Iterator["Block"]:
        size = max(_PIECE // points, 1)
        for row in range(0, len(self.weight), size):
            yield Block(self.design[:, row : row + size], self.weight[row : row + size])


class Blocks(NamedTuple):
    exact: Block
    survived: Block
    before: Block
    interval_start: Block
    interval_end: Block


@dataclass(frozen=True, eq=False)
class LinearLikelihood:
    model: Model
    blocks: Blocks
    columns: int
    centre: float
    scale: float
    covariate_centre: Array
    covariate_scale: Array
    constant: float
    concave: ClassVar[bool] = True

    @classmethod
    def of(cls, lives: Lives, model: Model) -> "LinearLikelihood":
        """No free slope may act on a stress history, or on a normal life: neither is linear.

        Ages at entry are not looked at.
        """
        columns = lives.covariates.shape[1]
        slopes, axis = model.given_slopes(columns), model.distribution.to_axis
        log_age = lives.log_age(lives.last_seen, slopes)
        exact = np.flatnonzero(lives.exact)
        if model.distribution.logarithmic and not lives.histories:
            stretch = -np.log(lives.lower[exact])
        else:
            stretch = lives.log_pace(lives.last_seen, slopes)[exact]
            stretch -= log_age[exact] if model.distribution.logarithmic else 0
        constant = float(lives.count[exact] @ stretch)
        first = last = axis(log_age)
        if lives.inexact.any():
            first = np.where(lives.lower > 0, axis(lives.log_age(lives.lower, slopes)), -np.inf)
        [centre], [scale] = _centre_and_scale(last[None], lives.count)
        scale = model.spread or scale
        free = lives.covariates.T[model.free_columns(columns)]
        covariate_centre, covariate_scale = _centre_and_scale(free, lives.count)
        shared = covariate_centre[:, None] - free
        shared /= covariate_scale[:, None]

        def block(y: Array, kind: Mask) -> Block:
            rows = np.flatnonzero(kind)
            design = np.empty((len(shared) + 2, len(rows)))
            design[0] = -1.0
            for values, out in zip((*shared, y), design[1:], strict=True):
                values.take(rows, out=out, mode="clip")
            design[-1] -= centre
            design[-1] /= scale
            return Block(design, lives.count[rows])

        timed, before = lives.failed & (first == last), first == -np.inf
        interval = lives.failed & ~(timed | before)
        kinds = ((last, timed), (last, ~lives.failed), (last, before), (first, interval), (last, interval))
        blocks = Blocks(*(block(*kind) for kind in kinds))
        return cls(model, blocks, columns, centre, scale, covariate_centre, covariate_scale, constant)

    @property
    def rows(self) -> int:
        return sum(len(block.weight) for block in self.blocks[:-1])

    def thinned(self, stride: int) -> "LinearLikelihood":
        """Every so many rows, in the same coordinates."""
        few = (Block(design[:, ::stride].copy(), weight[::stride].copy()) for design, weight in self.blocks)
        return replace(self, blocks=Blocks(*few))

    def with_precision(self, points: Array) -> Array:
        """The points with 1/spread as their last coordinate, which is one when the spread is given."""
        if self.model.spread is None:
            return points
        return np.concatenate([points, np.ones((*points.shape[:-1], 1))], axis=-1)

    def parameters(self, points: Array) -> Parameters:
        full = self.with_precision(points)
        spread = np.where(full[..., -1] > 0, self.scale / full[..., -1], np.nan)
        fitted = full[..., 1:-1] * spread[..., None] / self.covariate_scale
        slopes = np.tile(self.model.given_slopes(self.columns), (*spread.shape, 1))
        slopes[..., self.model.free_columns(self.columns)] = fitted
        location = self.centre + full[..., 0] * spread - fitted @ self.covariate_centre
        return Parameters(self.model.distribution, np.asarray(location), slopes, spread)

    def starts(self) -> Array:
        """One: least squares, as if every device had failed when it was last seen."""
        seen = [self.blocks.exact, self.blocks.survived, self.blocks.before, self.blocks.interval_end]
        gram = np.sum([(design * weight) @ design.T for design, weight in seen], axis=0)
        devices, size = sum(weight.sum() for _, weight in seen), len(gram) - 1
        full = np.append(-np.linalg.solve(gram[:size, :size] + 1e-12 * np.eye(size), gram[:size, size]), 1.0)
        if self.model.spread is None:
            full /= np.sqrt(np.maximum(np.einsum("i,ij,j", full, gram, full) / devices, 0.01))
        if self.model.distribution.standard is EXTREME_VALUE:
            # The best location has a closed form, and Newton's method is slow to come down an exponential.
            z = np.concatenate([full @ design for design, _ in seen])
            exposure = (np.concatenate([weight for _, weight in seen]) * np.exp(z - z.max())).sum()
            full[0] += z.max() + np.log(exposure / (devices - self.blocks.survived.weight.sum()))
        return full[None] if self.model.spread is None else full[None, :-1]

    def evaluate(self, points: Array) -> Expansion:
        full = self.with_precision(points)
        batch, size = full.shape
        value, gradient, hessian = np.zeros(batch), np.zeros((batch, size)), np.zeros((batch, size, size))
        for part in self._sums(full):
            value, gradient, hessian = value + part.value, gradient + part.gradient, hessian + part.hessian
        if exact := self.blocks.exact.weight.sum():
            precision = full[:, -1]
            value += exact * np.log(precision / self.scale) + self.constant
            gradient[:, -1] += exact / precision
            hessian[:, -1, -1] -= exact / precision**2
        free = points.shape[-1]
        return Expansion(value, gradient[:, :free], hessian[:, :free, :free])

    def _sums(self, full: Array) -> Iterator[Expansion]:
        standard, blocks, batch = self.model.distribution.standard, self.blocks, len(full)
        for block, terms in (
            (blocks.exact, standard.density_terms),
            (blocks.survived, standard.survival_terms),
            (blocks.before, standard.failed_terms),
        ):
            for piece in block.pieces(batch):
                yield _sum_rows(piece, terms((full[:, None] @ piece.design)[:, 0]))
        for ends in zip(blocks.interval_start.pieces(batch), blocks.interval_end.pieces(batch), strict=True):
            yield _sum_intervals(standard, full, *ends)


def _centre_and_scale(values: Array, count: Array) -> tuple[Array, Array]:
    """Of each row of `values`. The scale has a floor, so that rounding noise is not blown up into data."""
    share = count / count.sum()
    middle = values @ share
    deviations = values - middle[:, None]
    scale = np.maximum(np.sqrt(np.square(deviations, out=deviations) @ share), 1e-4 * np.abs(middle))
    return middle, np.where(scale > 0, scale, 1.0)


def _sum_rows(block: Block, terms: Terms) -> Expansion:
    design, weight = block
    value, slope, curvature = terms
    return Expansion(
        np.vecdot(weight, value),
        (design @ (weight * slope)[..., None])[..., 0],
        (design * (weight * curvature)[:, None]) @ design.mT,
    )


def _sum_intervals(standard: Standard, full: Array, start: Block, end: Block) -> Expansion:
    low, high = (full[:, None] @ start.design)[:, 0], (full[:, None] @ end.design)[:, 0]
    log_probability = np.where(
        low > 0,
        log_difference(standard.log_survival(low), standard.log_survival(high)),
        log_difference(standard.log_failed(high), standard.log_failed(low)),
    )
    score, hessian = np.zeros(1), np.zeros(1)
    for sign, z, design in ((-1.0, low, start.design), (1.0, high, end.design)):
        log_density, slope, _ = standard.density_terms(z)
        part = design * (sign * np.exp(log_density - log_probability))[:, None]
        score = score + part
        hessian = hessian + (part * (end.weight * slope)[:, None]) @ design.mT
    weighted = score * end.weight
    return Expansion(
        np.vecdot(end.weight, log_probability), weighted.sum(axis=-1), hessian - weighted @ score.mT
    )
