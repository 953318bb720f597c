"""Writing a machine as one automaton for McScM."""

from collections.abc import Iterator

from ....solver.clock import paced
from ....solver.machine import Action, Label, Machine, Question
from ..templating import identifiers, render, require_question


def scm_pieces(machine: Machine) -> Iterator[str]:
    """Location k is state k. A transition moves one letter, so longer rules get further states."""
    require_question(machine, "scm", "McScM only asks if a bad state is reached", Question.REACH)
    letters = identifiers("m", machine.alphabet)
    channels = {name: number for number, name in enumerate(machine.channels)}
    states: list[list[tuple[int, str]]] = [[] for _ in machine.locations]

    def new_state() -> int:
        states.append([])
        return len(states) - 1

    def spelled(label: Label) -> list[str]:
        return [
            f"{channels[channel]} {'!' if writes else '?'} {letters[letter]}"
            for channel, writes, word in label
            for letter in word
        ]

    def connect(source: int, destination: int, actions: list[str]) -> None:
        *leading, last = actions or [""]
        for action in paced(leading):
            following = new_state()
            states[source].append((following, action))
            source = following
        states[source].append((destination, last))

    labels = [spelled(label) for label in machine.labels]
    for rule in paced(range(machine.rule_count)):
        connect(machine.sources[rule], machine.destinations[rule], labels[machine.label_ids[rule]])
    initial = machine.start
    filling = tuple(Action(name, True, word) for name, word in machine.start_contents.items())
    if actions := spelled(filling):  # McScM starts with empty channels.
        initial = new_state()
        connect(initial, machine.start, actions)
    return render(
        "scm/scm.jinja",
        machine=machine,
        letters=letters,
        states=states,
        initial=initial,
        pattern=_target_pattern(machine, letters),
    )


def _target_pattern(machine: Machine, letters: dict[str, str]) -> str:
    """The target's exact contents, which a lossy channel reaches just if it holds a superword."""
    if not machine.target_contents:
        return ""
    anything = f"({'|'.join(letters.values())})^*" if letters else "_"
    words = (machine.target_contents.get(channel) for channel in machine.channels)
    return " . # . ".join(
        anything if word is None else ".".join(map(letters.__getitem__, word)) or "_"
        for word in words
    )
