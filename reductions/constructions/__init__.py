"""The built-in reductions, one module for each construction."""

from ...solver.errors import unknown_name
from .acyclic import ACYCLIC, ACYCLIC_BINARY, ACYCLIC_SHORT
from .acyclic_vass import ACYCLIC_VASS
from .construction import Construction
from .multi_channel import MULTI_CHANNEL
from .single_path import SINGLE_PATH
from .single_path_binary import SINGLE_PATH_BINARY
from .single_path_vass import SINGLE_PATH_VASS

__all__: list[str] = []

CONSTRUCTIONS = {
    construction.name: construction
    for construction in (
        ACYCLIC,
        ACYCLIC_BINARY,
        ACYCLIC_SHORT,
        ACYCLIC_VASS,
        SINGLE_PATH,
        SINGLE_PATH_BINARY,
        SINGLE_PATH_VASS,
        MULTI_CHANNEL,
    )
}


def construction_named(name: str) -> Construction:
    if name not in CONSTRUCTIONS:
        raise unknown_name("reduction", name, CONSTRUCTIONS)
    return CONSTRUCTIONS[name]
