"""Help with writing a specification: packs, examples, schemas and blank data sheets."""
