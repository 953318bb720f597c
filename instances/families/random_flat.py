"""Random flat machines, whose answers nobody knows by construction.

The control graph is a row of components, each a location or a cycle of up to three. A rule joins
each component to the next, and sometimes one more skips ahead. The first rule fills the channel.
"""

import random

from ...solver.builder import Builder
from ...solver.limits import Limits
from ...solver.machine import Machine
from .family import Family, Member

_ALPHABET = "abc"


def random_flat(member: Member, limits: Limits) -> Machine:
    """A machine with `size` components between its start and its target."""
    size = member.size
    limits.require("rules", 5 * size + 1, "the machine could have {} rules")
    chance = random.Random(f"random-flat {size} {member.seed}")

    def word(longest: int) -> str:
        return " ".join(chance.choices(_ALPHABET, k=chance.randint(1, longest)))

    def label() -> str:
        actions = [f"?{word(2)}", f"!{word(2)}"]
        return " ".join(actions if chance.random() < 0.8 else [chance.choice(actions)])

    pen = Builder("start", limits=limits)
    components = [["start"]]
    for number in range(1, size + 1):
        length = chance.choice([0, 1, 1, 1, 2, 3])
        locations = [f"q{number}_{position}" for position in range(max(1, length))]
        entry = f"!{word(3)} {word(3)} {word(3)}" if number == 1 else label()
        pen.rule(chance.choice(components[-1]), chance.choice(locations), entry)
        if number > 2 and chance.random() < 0.3:
            origin = chance.choice(components[max(1, number - 4) : -1])
            pen.rule(chance.choice(origin), chance.choice(locations), label())
        for position in range(length):
            pen.rule(locations[position], locations[(position + 1) % length], label())
        components.append(locations)
    return pen.rule(chance.choice(components[-1]), "target", f"?{word(3)}").build("target")


RANDOM_FLAT = Family(
    name="random-flat",
    description="a random flat machine of SIZE components",
    make=random_flat,
    sizes=(1, 2, 3, 4, 6, 8, 12, 16, 24, 32),
    is_random=True,
)
