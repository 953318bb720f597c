"""What colouring and vertex cover share: a graph with a number k, and its `.col` files."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import combinations
from random import Random

from ....solver.base.clock import checkpoint
from ....solver.base.errors import InputError, quoted, warn
from ....solver.base.files import blaming
from ....solver.base.limits import Limits
from ....solver.base.numerals import counted, is_decimal
from ..fields import fields_of, listed, require_room, whole
from ..problem import Measure, ReadingOptions, SourceProblem, Tweak, amount, without
from ..sat.dimacs import DimacsReader

Edges = tuple[tuple[int, int], ...]

_MOST_VERTICES_TO_JOIN = 20  # Up to here each missing edge is a place. They are quadratically many.


@dataclass(frozen=True)
class GraphInstance:
    vertices: int
    edges: Edges
    """Sorted pairs u < v, each once."""
    k: int


def graph(vertices: int, edges: Iterable[tuple[int, int]], k: int) -> GraphInstance:
    return GraphInstance(vertices, tuple(sorted({(min(each), max(each)) for each in edges})), k)


def spelled(text: str) -> Edges:
    """The edges of a small graph, from text such as `12 23`."""
    return tuple((int(edge[0]), int(edge[1])) for edge in text.split())


def random_edges(vertices: int, count: int, chance: Random) -> set[tuple[int, int]]:
    """That many different pairs u < v, or all that there are."""
    edges: set[tuple[int, int]] = set()
    while len(edges) < min(count, vertices * (vertices - 1) // 2):
        checkpoint()
        first, second = sorted(chance.sample(range(1, vertices + 1), 2))
        edges.add((first, second))
    return edges


def edges_of(value: object, vertices: int) -> Iterator[tuple[int, int]]:
    for edge in listed(value, "'edges'"):
        ends = listed(edge, "each of 'edges'", 2)
        first, second = (whole(end, "a vertex in 'edges'", 1, vertices) for end in ends)
        if first == second:
            raise InputError(f"one of 'edges' joins vertex {first} to itself")
        yield first, second


def without_vertex(edges: Edges, gone: int) -> Edges:
    """The later vertices move down."""
    kept = (edge for edge in edges if gone not in edge)
    return tuple((first - (first > gone), second - (second > gone)) for first, second in kept)


class GraphProblem(SourceProblem[GraphInstance]):
    """If it is a yes for k, it is one for each larger k, and it is one for k = the vertices."""

    dimensions = ("vertex", "edge")
    oracle = "pysat"
    suffixes = (".json", ".col")
    takes_k = True
    largest_drawn = 27

    def measure(self, instance: GraphInstance) -> Measure:
        return instance.vertices, len(instance.edges)

    def describe(self, instance: GraphInstance) -> str:
        edges = ", ".join(f"{first}-{second}" for first, second in instance.edges)
        joined = f"the edges {edges}" if edges else "no edges"
        return f"{amount(instance.vertices, 'vertex')}, {joined}, and k = {instance.k}"

    def is_trivial(self, instance: GraphInstance) -> bool:
        return not (instance.edges and instance.k)

    def accepted(self, value: object) -> GraphInstance:
        vertices, edges, k = fields_of(value, "vertices", "edges", "k")
        require_room("vertex", whole(vertices, "'vertices'"))
        return graph(vertices, edges_of(edges, vertices), whole(k, "'k'"))

    def parse(self, text: str, name: str, options: ReadingOptions) -> GraphInstance:
        reader = _ColReader(name, options.force, options.limits)
        reader.read(text)
        instance = reader.graph(options.k or 0)
        if options.k is None:
            raise MissingKError(instance)
        return instance

    def tweaks(self, instance: GraphInstance) -> Iterator[Tweak]:
        vertices, edges, k = instance.vertices, instance.edges, instance.k
        yield from (Tweak("k", "k", (), other) for other in (k - 1, k + 1) if other >= 0)
        for index, (first, second) in enumerate(edges):
            yield Tweak(f"the edge {first}-{second}", "edges", (), without(edges, index))
        if vertices <= _MOST_VERTICES_TO_JOIN:
            for edge in sorted(set(combinations(range(1, vertices + 1), 2)).difference(edges)):
                more = tuple(sorted([*edges, edge]))
                yield Tweak(f"the edge {edge[0]}-{edge[1]}", "edges", (), more)

    def simpler(self, instance: GraphInstance) -> Iterator[GraphInstance]:
        vertices, edges, k = instance.vertices, instance.edges, instance.k
        smaller = [(vertices - 1, without_vertex(edges, gone)) for gone in range(vertices, 0, -1)]
        smaller += [(vertices, without(edges, index)) for index in range(len(edges))]
        for first, second in edges:
            moved = (tuple(first if end == second else end for end in edge) for edge in edges)
            joined = tuple((one, other) for one, other in moved if one != other)
            smaller.append((vertices - 1, without_vertex(joined, second)))
        for count, fewer in smaller:
            yield from (graph(count, fewer, less) for less in (k, k - 1) if less >= 0)
        yield from (replace(instance, k=less) for less in (k // 2, k - 1) if 0 <= less < k)


class MissingKError(InputError):
    """A `.col` file was read, and no k was given."""

    def __init__(self, instance: GraphInstance) -> None:
        super().__init__("a .col file has no k: give it with --k K")
        self.instance = instance


class _ColReader(DimacsReader):
    def __init__(self, file: str, force: bool, limits: Limits) -> None:
        super().__init__(file, force, limits)
        self.vertices = self.declared_edges = 0
        self.edges: list[tuple[int, int]] = []

    def read_header(self, number: int, tokens: list[str]) -> None:
        counts = self.counts(number, tokens, "p edge VERTICES EDGES", "edge", "edges", "col")
        self.vertices, self.declared_edges = counts
        with blaming(self.file, number):
            require_room("vertex", self.vertices, self.limits)

    def read_body(self, number: int, tokens: list[str]) -> None:
        kind, *ends = (token.removeprefix("+").lstrip("0") for token in tokens)
        with blaming(self.file, number):
            are_numbers = all(is_decimal(end) and len(end) <= 30 for end in ends)
            if kind.lower() != "e" or len(ends) != 2 or not are_numbers:
                expected = "expected an edge such as 'e 1 2', with vertices from 1"
                raise InputError(f"{expected}, found {quoted(' '.join(tokens))}")
            first, second = map(int, ends)
            if first == second:
                raise InputError(f"this edge joins vertex {first} to itself")
            if (last := max(first, second)) > self.vertices:
                if self.header_line:
                    declared = amount(self.vertices, "vertex")
                    self.disagree(f"vertex {last} is beyond the header's {declared}", number)
                require_room("vertex", last, self.limits)
                self.vertices = last
        self.edges.append((first, second))

    def graph(self, k: int) -> GraphInstance:
        """A header may count the lines or the different edges."""
        read = graph(self.vertices, self.edges, k)
        edges = counted(len(read.edges), "edge")
        if not self.header_line:
            self.require_body("no 'p edge' header and no edges")
            size = f"{amount(self.vertices, 'vertex')} and {edges}"
            warn(f"there is no 'p edge' header; read {size}", self.file, 1)
        elif self.declared_edges not in (len(self.edges), len(read.edges)):
            declared = counted(self.declared_edges, "edge")
            cause = f"the header declares {declared}, but the file holds {len(self.edges)}"
            self.disagree(cause, self.header_line)
        return read
