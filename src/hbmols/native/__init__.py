"""Compiled code: typed state, vector lanes, random numbers, the compiler and its cache."""
