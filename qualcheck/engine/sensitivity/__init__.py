"""How firm the verdict on a life, a rate or a fraction failed is, and what evidence would settle it."""
