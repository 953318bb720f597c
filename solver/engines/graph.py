"""The part of the control graph that matters, in the order in which a search goes through it."""

from collections.abc import Sequence
from functools import cached_property
from itertools import chain

from ..clock import paced
from ..control import inner_rules, rules_by_location


class Graph:
    """Rules that lead from their tails to their heads. A backward search uses the `mirror`."""

    def __init__(
        self,
        tails: Sequence[int],
        heads: Sequence[int],
        outgoing: list[list[int]],
        order: list[tuple[int, ...]],
    ) -> None:
        """`order` has the strongly connected components, sorted topologically."""
        self.tails, self.heads, self.order = tails, heads, order
        self.rank = [-1] * len(outgoing)
        """The position of each location's component."""
        self.exits = outgoing
        """For each location, the rules that leave its component."""
        self.inner: dict[int, list[int]] = {}
        """For each location on a cycle, the rules that stay in its component."""
        for position, members in enumerate(paced(order)):
            for member in members:
                self.rank[member] = position
            for rule in inner_rules(members, outgoing, heads):
                self.inner.setdefault(tails[rule], []).append(rule)
        for location in paced(self.inner):
            own = self.rank[location]
            self.exits[location] = [
                rule for rule in outgoing[location] if self.rank[heads[rule]] != own
            ]

    @cached_property
    def mirror(self) -> "Graph":
        rules = (self.exits[member] for members in self.order for member in members)
        every_rule = chain.from_iterable(chain(rules, self.inner.values()))
        incoming = rules_by_location(self.heads, every_rule, len(self.rank))
        return Graph(self.heads, self.tails, incoming, self.order[::-1])

    @cached_property
    def is_flat(self) -> bool:
        return all(len(rules) == 1 for rules in self.inner.values())

    def cycle(self, members: tuple[int, ...]) -> tuple[int, ...] | None:
        """The component's rules in order from its first location, if they are a single cycle."""
        rules, location = [], members[0]
        for _ in members:
            if len(self.inner.get(location, ())) != 1:
                return None
            rules.append(self.inner[location][0])
            location = self.heads[rules[-1]]
        return tuple(rules)
