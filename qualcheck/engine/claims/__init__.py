"""A supplier's claims, recomputed and carried to the buyer's assumptions."""
