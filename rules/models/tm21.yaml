# The limits of IES TM-21-11, as its Addendum B and the US Department of Energy's slides describe it.
# Every prediction with `model: tm21` keeps to them. A specification neither includes nor changes them.

least_duration: 6000 h

# Readings are taken near their nominal time, not at it.
read_tolerance: 48 h

# The curve is fitted to the last hours of the test, or to its last share where that is longer.
fitted_last: 5000 h
fitted_last_share: 50 %
fitted_from: 1000 h

# From so many units on, the life reported may be so many times the test. Fewer units give no life.
projection_limits:
  10: 5.5
  20: 6
