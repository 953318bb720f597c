"""A machine as a synchronous circuit in binary AIGER, for hardware model checkers."""
