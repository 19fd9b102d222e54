"""The chi-square bound on a constant failure rate."""

from scipy import special

from qualcheck.life.targets import Side


def chi_square_quantile(probability: float, degrees_of_freedom: float) -> float:
    return 2 * float(special.gammaincinv(degrees_of_freedom / 2, probability)) if degrees_of_freedom else 0.0


def chi_square_rate(failures: float, device_hours: float, confidence: float, side: Side = "upper") -> float:
    """Failures per hour in a test of fixed length: at most χ²(C; 2r + 2) / 2T (IEC TR 62572-2, 7.2 c)."""
    if side == "upper":
        return chi_square_quantile(confidence, 2 * failures + 2) / (2 * device_hours)
    return chi_square_quantile(1 - confidence, 2 * failures) / (2 * device_hours)
