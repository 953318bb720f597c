"""Seeded generators of machines that no reduction would produce."""

import random
from dataclasses import replace

from lcmgen.solver import Builder


class Dice(random.Random):
    """Random words and labels over a few channels."""

    def __init__(self, seed, channels=None):
        super().__init__(seed)
        count = channels or self.choice([1, 1, 2, 3])
        self.alphabets = {name: self.choice(["a", "ab", "ab", "abc"]) for name in "cde"[:count]}

    def word(self, channel, longest, shortest=1):
        return " ".join(self.choices(self.alphabets[channel], k=self.randint(shortest, longest)))

    def label(self, most=3, longest=2):
        channels = self.choices(list(self.alphabets), k=self.randint(0, most))
        return " ".join(f"{name}{self.choice('!?')}{self.word(name, longest)}" for name in channels)

    def contents(self, longest):
        named = [name for name in self.alphabets if self.random() < 0.6]
        return " ; ".join(f"{name} = {self.word(name, longest, 0)}" for name in named)

    def builder(self, start, longest=4):
        return Builder(start, channels=self.alphabets, contents=self.contents(longest))


def flat(seed, cycle_lengths=(0, 1, 1, 2, 3), channels=None, longest=3):
    """Cycles are entered and left anywhere, and the target may lie on one."""
    dice = Dice(seed, channels)
    pen, components = dice.builder("0.0", longest + 1), []
    for number in range(dice.randint(1, 5)):
        length = dice.choice(cycle_lengths)
        members = [f"{number}.{position}" for position in range(max(1, length))]
        for position in range(length):
            label = dice.label(3 if length == 1 else 2)
            pen.rule(members[position], members[(position + 1) % length], label)
        for _ in range(dice.randint(1, 3) if components else 0):
            origin = dice.choice(dice.choice(components[-2:]))
            pen.rule(origin, dice.choice(members), dice.label())
        components.append(members)
    return pen.build(dice.choice(components[-1]), contents=dice.contents(longest))


def acyclic(seed):
    return flat(seed, cycle_lengths=(0,))


def tangled(seed):
    """Usually not flat."""
    dice = Dice(seed)
    pen = dice.builder("0")
    for _ in range(dice.randint(3, 8)):
        pen.rule(str(dice.randrange(4)), str(dice.randrange(4)), dice.label(2))
    return pen.build("3", contents=dice.contents(2))


def conveyor(seed):
    """Chooses a word and rotates it, with choices that merge, marks to pump and cells to lose."""
    dice = random.Random(seed)
    pen, width = Builder("0"), dice.randint(1, 3)
    names = map(str, range(1, 1000))
    loops = ["?0 !0", "?1 !1", "?m !m", "?0 !1", "?1 !1 x", "?0 !0 x", "?x !x", "?1 x !x 1", "?x"]
    loops += ["?0 x !x 0", "?m x !x m", "?1 !y 1", "?y x !x"]
    for _ in range(width):
        pen.step(next(names), "!0", "!1")
    pen.step(next(names), "!m")
    for _ in range(dice.randint(2, 9)):
        if dice.random() < 0.55:
            pen.step(next(names)).loop(dice.choice(loops))
        elif dice.random() < 0.7:
            pen.step(next(names), *dice.sample(["?0 !0", "?1 !1", "?0 !1", "?m !m"], 2))
        else:
            pen.step(next(names), dice.choice(["?x", "?m !m", "?x x", "?1 !1", "?0", "?y"]))
    wanted = " ".join(dice.choices("01mx", k=dice.randint(0, width + 1)))
    return pen.build(contents=wanted or dice.choice(["", "eps"]))


def painter(seed):
    """Like `conveyor`, with rows of loops that recolour the word, and branches that bypass them."""
    dice = random.Random(seed)
    pen, names = Builder("0"), map(str, range(1, 1000))
    for _ in range(dice.randint(1, 3)):
        pen.step(next(names), *dice.choice([("!0", "!1"), ("!0 m", "!1 m")]))
    colours, stops = [["0", "1"], ["a", "b"]], [pen.here]
    for _ in range(dice.randint(1, 4)):
        written = colours[1] if dice.random() < 0.8 else dice.choices(colours[1], k=2)
        for old, new in zip(colours[0], written, strict=True):
            mark = dice.choice(["", "", "", " x", " m"])
            pen.step(next(names)).loop(f"?{old} !{new}{mark}")
        if dice.random() < 0.5:
            pen.step(next(names), dice.choice(["?m !m", "?m", "?x", "?a !a", "?0 !0", "?b"]))
        if dice.random() < 0.2:
            pen.rule(dice.choice(stops), pen.here, dice.choice(["", "?1", "?0 !a"]))
        stops.append(pen.here)
        colours = dice.choice([colours, colours[::-1]])
    return pen.build(contents=" ".join(dice.choices("01abm", k=dice.randint(1, 3))))


def split(machine):
    """The same machine with one letter to a rule."""
    pen = Builder(
        str(machine.start), channels=filter(None, machine.channels), contents=machine.start_contents
    )
    for number, (source, destination, label) in enumerate(machine.rules()):
        steps = [(action._replace(word=(letter,)),) for action in label for letter in action.word]
        pen.jump(str(source))
        for position, step in enumerate(steps[:-1]):
            pen.step(f"{number}/{position}", step)
        pen.step(str(destination), *steps[-1:])
    built = pen.build(str(machine.target), contents=machine.target_contents)
    return built.asking(machine.question).with_lossy(filter(machine.is_lossy, machine.channels))


def disguised(machine, seed=0):
    """The same machine with every name changed, and its rules and channels shuffled."""
    dice = random.Random(seed)

    def renaming(names, prefix):
        numbers = dice.sample(range(len(names)), len(names))
        return {name: f"{prefix}{number}" for name, number in zip(names, numbers, strict=True)}

    letters, channels = renaming(machine.alphabet, "L"), renaming(machine.channels, "C")
    places = dice.sample(range(len(machine.locations)), len(machine.locations))
    order = dice.sample(range(machine.rule_count), machine.rule_count)

    def word(old):
        return tuple(letters[letter] for letter in old)

    def action(old):
        return old._replace(channel=channels[old.channel], word=word(old.word))

    return replace(
        machine,
        locations=tuple(f"P{number}" for number in range(len(places))),
        channels=tuple(sorted(channels.values())),
        labels=tuple(tuple(map(action, label)) for label in machine.labels),
        sources=tuple(places[machine.sources[rule]] for rule in order),
        destinations=tuple(places[machine.destinations[rule]] for rule in order),
        label_ids=tuple(machine.label_ids[rule] for rule in order),
        start=places[machine.start],
        target=places[machine.target],
        start_contents={channels[name]: word(old) for name, old in machine.start_contents.items()},
        target_contents={
            channels[name]: word(old) for name, old in machine.target_contents.items()
        },
        lossy=frozenset(channels[name] for name in machine.lossy),
        meta=(),
    )
