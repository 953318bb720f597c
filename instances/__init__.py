"""Families of machines, other tools' formats, and benchmark runs."""

__all__: list[str] = []
