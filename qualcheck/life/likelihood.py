"""The likelihood of one population whose location is linear in the covariates, with analytic derivatives.

The coordinates are (location/spread, slopes/spread, 1/spread), on centred and scaled data. In them z is
linear and the log-likelihood is concave (Burridge, JRSS B 43, 1981), so Newton's method reaches the one
maximum from any start. Every array has a leading batch axis, of length one for a single data set.
"""

from dataclasses import dataclass, replace
from typing import ClassVar, NamedTuple

import numpy as np

from qualcheck.life.data import Lives
from qualcheck.life.distributions import EXTREME_VALUE, Standard, Terms
from qualcheck.life.numerics import Array, Expansion, Index, Mask, log_difference
from qualcheck.life.parameters import Model, Parameters

# Work in pieces of about this many numbers, so that intermediate arrays stay in the processor's cache.
_PIECE = 16_384


class Block(NamedTuple):
    """The rows of one kind: z = coordinates @ design, shaped (batch, coordinates, rows)."""

    design: Array
    weight: Array

    def take(self, members: Index | slice, rows: slice = slice(None)) -> "Block":
        if len(self.weight) == 1:
            members = slice(None)
        return Block(self.design[members, :, rows], self.weight[members, rows])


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
    centre: Array
    scale: Array
    covariate_centre: Array
    covariate_scale: Array
    constant: Array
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
        constant = np.array([lives.count[exact] @ stretch])
        first = last = axis(log_age)
        if lives.inexact.any():
            first = np.where(lives.lower > 0, axis(lives.log_age(lives.lower, slopes)), -np.inf)
        return cls.on_axis(
            model, first[None], last[None], lives.failed[None], lives.count, lives.covariates, constant
        )

    @classmethod
    def on_axis(
        cls,
        model: Model,
        lower: Array,
        last: Array,
        failed: Mask,
        count: Array,
        covariates: Array,
        constant: Array,
    ) -> "LinearLikelihood":
        """From arrays of shape (batch, rows) on the distribution's axis.

        `lower` is when a device was last known to work, or −∞, and `last` is when it left the test.
        """
        free = covariates.T[model.free_columns(covariates.shape[1])]
        survived, exact, before = ~failed, failed & (lower == last), lower == -np.inf
        centre, scale = _centre_and_scale(last, count, model.location)
        if model.spread is not None:
            scale = np.full_like(scale, model.spread)
        covariate_centre, covariate_scale = _centre_and_scale(
            free, count, None if model.location is None else 0.0
        )
        shared = covariate_centre[:, None] - free
        shared /= covariate_scale[:, None]

        def block(y: Array, kind: Mask, filler: float = 0.0) -> Block:
            rows, real = _rows_of(kind)
            design = np.empty((len(y), (model.location is None) + len(shared) + 1, rows.shape[1]))
            if not rows.size:
                return Block(design, np.zeros(rows.shape))
            design[:, 0] = -1.0
            for position, covariate in enumerate(shared, start=model.location is None):
                covariate.take(rows, out=design[:, position], mode="clip")
            flat = rows if len(y) == 1 else rows + y.shape[1] * np.arange(len(y))[:, None]
            scaled, weight = y.take(flat, out=design[:, -1], mode="clip"), count[rows]
            scaled -= centre[:, None]
            scaled /= scale[:, None]
            if not real.all():
                scaled[~real], weight[~real] = filler, 0.0
            return Block(design, weight)

        interval = ~(survived | exact | before)
        blocks = Blocks(
            block(last, exact), block(last, survived), block(last, before),
            block(lower, interval), block(last, interval, filler=1.0),
        )  # fmt: skip
        return cls(
            model, blocks, covariates.shape[1], centre, scale, covariate_centre, covariate_scale, constant
        )

    @property
    def rows(self) -> int:
        return sum(block.weight.shape[1] for block in self.blocks[:-1])

    def subset(self, members: Index) -> "LinearLikelihood":
        if len(self.centre) == 1:
            return self
        blocks = Blocks(*(block.take(members) for block in self.blocks))
        return replace(
            self,
            blocks=blocks,
            centre=self.centre[members],
            scale=self.scale[members],
            constant=self.constant[members],
        )

    def thinned(self, stride: int) -> "LinearLikelihood":
        """Every so many rows, in the same coordinates."""
        pieces = (block.take(slice(None), slice(None, None, stride)) for block in self.blocks)
        return replace(self, blocks=Blocks(*(Block(np.ascontiguousarray(d), w.copy()) for d, w in pieces)))

    def with_precision(self, points: Array) -> Array:
        """The points with 1/spread as their last coordinate, which is one when the spread is given."""
        if self.model.spread is None:
            return points
        return np.concatenate([points, np.ones((*points.shape[:-1], 1))], axis=-1)

    def parameters(self, points: Array) -> Parameters:
        full = self.with_precision(points)
        centre, scale = (self.centre, self.scale) if points.ndim > 1 else (self.centre[0], self.scale[0])
        spread = np.where(full[..., -1] > 0, scale / full[..., -1], np.nan)
        fitted = full[..., int(self.model.location is None) : -1] * spread[..., None] / self.covariate_scale
        slopes = np.tile(self.model.given_slopes(self.columns), (*spread.shape, 1))
        slopes[..., self.model.free_columns(self.columns)] = fitted
        intercept = full[..., 0] * spread if self.model.location is None else 0.0
        location = centre + intercept - fitted @ self.covariate_centre
        return Parameters(self.model.distribution, np.asarray(location), slopes, spread)

    def start(self) -> Array:
        """Least squares, as if every device had failed when it was last seen."""
        seen = [self.blocks.exact, self.blocks.survived, self.blocks.before, self.blocks.interval_end]
        gram = np.sum([(design * weight[:, None]) @ design.mT for design, weight in seen], axis=0)
        devices = np.sum([weight.sum(axis=1) for _, weight in seen], axis=0)
        size = gram.shape[-1] - 1
        line = -np.linalg.solve(gram[:, :size, :size] + 1e-12 * np.eye(size), gram[:, :size, size:])[..., 0]
        full = np.concatenate([line, np.ones((len(line), 1))], axis=1)
        if self.model.spread is None:
            variance = np.einsum("bi,bij,bj->b", full, gram, full) / devices
            full /= np.sqrt(np.maximum(variance, 0.01))[:, None]
        if self.model.distribution.standard is EXTREME_VALUE and self.model.location is None:
            # The best location has a closed form, and Newton's method is slow to come down an exponential.
            z = np.concatenate([(full[:, None] @ design)[:, 0] for design, _ in seen], axis=1)
            top = z.max(axis=1, keepdims=True)
            exposure = (np.concatenate([weight for _, weight in seen], axis=1) * np.exp(z - top)).sum(axis=1)
            full[:, 0] += top[:, 0] + np.log(exposure / (devices - self.blocks.survived.weight.sum(axis=1)))
        return full if self.model.spread is None else full[:, :-1]

    def evaluate(self, points: Array) -> Expansion:
        full = self.with_precision(points)
        batch, size = full.shape
        total = Expansion(np.zeros(batch), np.zeros((batch, size)), np.zeros((batch, size, size)))
        standard, blocks = self.model.distribution.standard, self.blocks
        for block, terms in (
            (blocks.exact, standard.density_terms),
            (blocks.survived, standard.survival_terms),
            (blocks.before, standard.failed_terms),
        ):
            for members, rows in _pieces(batch, block):
                piece = block.take(members, rows)
                _add(total, members, _sum_rows(piece, terms((full[members, None] @ piece.design)[:, 0])))
        for members, rows in _pieces(batch, blocks.interval_end):
            start, end = blocks.interval_start.take(members, rows), blocks.interval_end.take(members, rows)
            _add(total, members, _sum_intervals(standard, full[members], start, end))
        if blocks.exact.weight.size:
            exact, precision = blocks.exact.weight.sum(axis=1), full[:, -1]
            total.value[:] += np.where(exact > 0, exact * np.log(precision / self.scale), 0.0) + self.constant
            total.gradient[:, -1] += exact / precision
            total.hessian[:, -1, -1] -= exact / precision**2
        free = points.shape[-1]
        return Expansion(total.value, total.gradient[:, :free], total.hessian[:, :free, :free])


def _centre_and_scale(values: Array, count: Array, centre: float | None) -> tuple[Array, Array]:
    """Of each row of `values`. The scale has a floor, so that rounding noise is not blown up into data."""
    share = count / count.sum()
    middle = values @ share if centre is None else np.full(len(values), centre)
    deviations = values - middle[:, None]
    scale = np.maximum(np.sqrt(np.square(deviations, out=deviations) @ share), 1e-4 * np.abs(middle))
    return middle, np.where(scale > 0, scale, 1.0)


def _rows_of(kind: Mask) -> tuple[Index, Mask]:
    """Each member's rows of one kind, padded to equal length, and which of them are not padding."""
    if len(kind) == 1:
        rows = np.flatnonzero(kind)[None]
        return rows, np.ones(rows.shape, dtype=bool)
    counts = np.count_nonzero(kind, axis=1)
    real = np.arange(counts.max()) < counts[:, None]
    rows = np.zeros(real.shape, dtype=np.intp)
    rows[real] = np.broadcast_to(np.arange(kind.shape[1]), kind.shape)[kind]
    return rows, real


def _pieces(batch: int, block: Block) -> list[tuple[slice, slice]]:
    rows = block.weight.shape[1]
    together = max(_PIECE // max(rows, 1), 1)
    return [
        (slice(member, member + together), slice(row, row + _PIECE))
        for member in range(0, batch, together)
        for row in range(0, rows, _PIECE)
    ]


def _add(total: Expansion, members: slice, part: Expansion) -> None:
    for whole, addend in zip(total, part, strict=True):
        whole[members] += addend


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
    weighted = score * end.weight[:, None]
    return Expansion(
        np.vecdot(end.weight, log_probability), weighted.sum(axis=-1), hessian - weighted @ score.mT
    )
