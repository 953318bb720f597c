"""Programs and scripts that were written against release 0.1.0 keep working.

`released/interface.jsonl` is what `interface.py` printed under that release. More may be offered.
"""

import json
from pathlib import Path

import pytest
from interface import interface

from lcmgen.solver import Builder, InputError

PINS = Path(__file__).with_name("released") / "interface.jsonl"


@pytest.fixture(scope="module")
def today():
    return json.loads(json.dumps(interface()))


def pinned(section):
    entries = map(json.loads, PINS.read_text(encoding="utf-8").splitlines())
    found = {name: facts for where, name, facts in entries if where == section}
    assert found
    return found


def broken_calls(released, current):
    """Why a call that fits the `released` parameters might fail, or mean something else."""
    positions = {name: position for position, (name, *_) in enumerate(current)}
    for position, (name, kind, *default) in enumerate(released):
        if name not in positions:
            yield f"{name} is gone"
            continue
        _, new_kind, *new_default = current[positions[name]]
        if new_kind != kind and (kind, new_kind) != ("KEYWORD_ONLY", "POSITIONAL_OR_KEYWORD"):
            yield f"{name} is now {new_kind}"
        if kind.startswith("POSITIONAL") and positions[name] != position:
            yield f"{name} has moved"
        if default and default != new_default:
            yield f"{name} has another default"
    known = {name for name, *_ in released}
    for name, kind, *default in current:
        if name not in known and not default and not kind.startswith("VAR"):
            yield f"{name} is new and required"


@pytest.mark.parametrize("section", ["modules", "names", "flags"])
def test_nothing_is_gone(today, section):
    assert not pinned(section).keys() - today[section].keys()


def test_calls_keep_their_meaning(today):
    breaks = [
        f"{name}: {cause}"
        for name, facts in pinned("names").items()
        if "parameters" in facts
        for cause in broken_calls(facts["parameters"], today["names"][name]["parameters"])
    ]
    assert not breaks


def test_classes_keep_their_bases_and_enums_their_values(today):
    for name, facts in pinned("names").items():
        current = today["names"][name]
        assert set(facts.get("bases", ())) <= set(current.get("bases", ())), name
        assert facts.get("value") == current.get("value"), name


def test_attributes_that_only_an_instance_shows():
    pen, error = Builder("p", channels=["c"]), InputError("why", "m.lcm", 3)
    assert (pen.here, pen.channels) == ("p", ("c",))
    assert (error.cause, error.file, error.line) == ("why", "m.lcm", 3)


def test_flags_keep_their_meaning(today):
    """One that took a single value may have learnt to take several."""
    changes = {
        (name, fact): (released, today["flags"][name][fact])
        for name, facts in pinned("flags").items()
        for fact, released in facts.items()
        if released != today["flags"][name][fact] and (fact, released) != ("repeats", False)
    }
    changes.pop(("lcmgen validate --vars", "default"), None)  # The next test holds it.
    assert not changes


def test_a_default_that_the_command_fills_in(lcmgen):
    row = json.loads(lcmgen("validate", "--random", 1, "--json").out)
    assert row["variables"] == pinned("flags")["lcmgen validate --vars"]["default"]


FIRST, SECOND = ["a", "POSITIONAL_OR_KEYWORD"], ["b", "POSITIONAL_OR_KEYWORD", 1]


@pytest.mark.parametrize(
    ("current", "causes"),
    [
        ([FIRST, SECOND, ["c", "KEYWORD_ONLY", None]], []),
        ([FIRST], ["b is gone"]),
        ([FIRST, ["c", "POSITIONAL_OR_KEYWORD", 0], SECOND], ["b has moved"]),
        ([FIRST, ["b", "KEYWORD_ONLY", 2]], ["b is now KEYWORD_ONLY", "b has another default"]),
        ([FIRST, SECOND, ["c", "KEYWORD_ONLY"]], ["c is new and required"]),
    ],
)
def test_a_broken_call_would_be_noticed(current, causes):
    assert list(broken_calls([FIRST, SECOND], current)) == causes
