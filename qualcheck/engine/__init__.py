"""Specification and evidence to one immutable record, with a module for each kind of rule."""
