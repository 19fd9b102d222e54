"""The chi-square quantile, on which the bound of a constant failure rate rests."""

from scipy import special


def chi_square_quantile(probability: float, degrees_of_freedom: float) -> float:
    return 2 * float(special.gammaincinv(degrees_of_freedom / 2, probability)) if degrees_of_freedom else 0.0
