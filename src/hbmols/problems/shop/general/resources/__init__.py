"""Shops with people, tools, ovens, lots and pins, which a serial builder plans."""
