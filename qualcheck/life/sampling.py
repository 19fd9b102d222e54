"""Sampling plans by attributes."""

from bisect import bisect_left

from scipy.special import betainc

# The lot tolerance percent defective is by definition the quality that is accepted one time in ten.
CONSUMERS_RISK = 0.1
_LARGEST_SAMPLE = 10**15


def ltpd_sample_size(ltpd: float, accept: int) -> int:
    """The smallest n for which a lot with the defective share `ltpd` passes at most one time in ten.

    The lot passes with `accept` failures or fewer, and is taken as large (binomial distribution).
    """

    def is_enough(devices: int) -> bool:
        return bool(betainc(devices - accept, accept + 1, 1 - ltpd) <= CONSUMERS_RISK * (1 + 1e-12))

    return accept + 1 + bisect_left(range(accept + 1, _LARGEST_SAMPLE), True, key=is_enough)
