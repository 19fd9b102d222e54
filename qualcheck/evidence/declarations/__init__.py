"""What the evidence file declares, held against what its tables and their titles show."""
