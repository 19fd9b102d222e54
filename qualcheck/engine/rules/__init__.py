"""A module for each kind of rule. Each gives findings."""
