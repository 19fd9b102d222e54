"""YAML to validated, merged, frozen models that remember file and line."""
