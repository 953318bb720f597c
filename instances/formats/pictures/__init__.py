"""Pictures of machines. One layout serves Graphviz and TikZ."""
