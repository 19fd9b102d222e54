"""Reference values from outside qualcheck, recomputed by the installed package."""
