"""Benchmarks: a `suite` of instances is measured into a `store` of rows, for a `report`."""

__all__: list[str] = []

OWN_TOOL = "lcmgen"
DEFAULT_MEMORY = 4096
REPORT = "report.html"
