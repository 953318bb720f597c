"""McScM's format: systems of communicating machines."""
