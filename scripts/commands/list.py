"""`lcmgen list`."""

from ...instances.formats import FORMATS
from ..terminal import show, show_table


def command() -> None:
    """List the reductions, families and formats."""
    from ...instances.families import FAMILIES
    from ...reductions.constructions import CONSTRUCTIONS

    show_table(
        ["reduction", "shape", "alphabet", "channels", "rules", "in the paper"],
        (
            [each.name, each.shape, each.alphabet, each.channels, each.size, each.source]
            for each in CONSTRUCTIONS.values()
        ),
    )
    show("Rules are approximate, for n variables, m clauses and s literals in all.\n")
    show_table(
        ["family", "what it is"], ([each.name, each.description] for each in FAMILIES.values())
    )
    show()
    show_table(
        ["format", "ending", "what it is"],
        ([each.name, each.suffix, each.description] for each in FORMATS.values()),
    )
