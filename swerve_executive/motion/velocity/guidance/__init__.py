"""Guidance: the request for the next tick of a route.

A poor request only costs time, as the safety filter checks it.
"""
