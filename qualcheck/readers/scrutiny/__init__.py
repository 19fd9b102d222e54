"""What a table holds beside its data. Each piece is known to be harmless, or it is open."""
