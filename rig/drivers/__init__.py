"""Dialects: what to say to each kind of controller."""
