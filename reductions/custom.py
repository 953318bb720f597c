"""A user's own reduction: a function from a formula to a `Machine` or to `.lcm` text."""

import inspect
import sys
import traceback
import types
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass
from functools import cache
from itertools import count

from ..solver.errors import InputError, LimitError, OutOfTimeError, quoted, suggestion
from ..solver.files import read_text
from ..solver.lcm.reader import parse_lcm
from ..solver.lcm.slips import warn_of_built
from ..solver.limits import Limits
from ..solver.machine import Machine
from .companions import Companions
from .formula import Formula

ReductionFunction = Callable[[Formula], Machine | str]

_module_numbers = count()


@dataclass(frozen=True)
class CustomReduction:
    name: str
    file: str
    function: ReductionFunction

    @classmethod
    def of_function(cls, function: ReductionFunction) -> "CustomReduction":
        code = getattr(inspect.unwrap(function), "__code__", None)
        return cls(
            getattr(function, "__name__", "custom"), code.co_filename if code else "", function
        )

    @classmethod
    def load(cls, name: str) -> "CustomReduction":
        file, _, function = name.rpartition(":")
        if not (file and function):
            raise InputError(f"write your own reduction as FILE.py:FUNCTION, not {quoted(name)}")
        text = read_text(file)
        _Source(file, function, text, Companions.of(file, text)).function()
        # Running it may have changed `sys.path`, and with that the modules that it imports.
        return cls(name, file, _Source(file, function, text, Companions.of(file, text)))

    @property
    def defined(self) -> ReductionFunction:
        """The user's function itself."""
        return self.function.function() if isinstance(self.function, _Source) else self.function

    def digest(self) -> str | None:
        """Changes with its file and with the modules that it imports, if it was loaded from one."""
        source = self.function
        return source.companions.digest(source.text) if isinstance(source, _Source) else None

    def build(self, formula: Formula, limits: Limits) -> Machine:
        limits.require("rules", formula.variables, "a rule for each variable makes {} rules")
        with their_code(self.file):
            built: object = self.function(formula)
        if isinstance(built, str):
            return parse_lcm(built, name=f"<text from {self.name}>", limits=limits)
        if not isinstance(built, Machine):
            cause = f"{self.name} returned {type(built).__name__}, not a Machine or .lcm text"
            raise InputError(cause)
        limits.require("rules", built.rule_count, "the machine has {} rules")
        warn_of_built(built, self.name)
        return built


@dataclass(frozen=True)
class _Source:
    """A function with the text of its code, so that it can travel to a worker that lacks that."""

    file: str
    name: str
    text: str
    companions: Companions

    def __call__(self, formula: Formula) -> Machine | str:
        return self.function()(formula)

    def function(self) -> ReductionFunction:
        self.companions.activate()
        defined = vars(_module(self.file, self.text, self.companions))
        if not callable(defined.get(self.name)):
            nearest = suggestion(self.name, (name for name in defined if callable(defined[name])))
            raise InputError(f"it defines no function {quoted(self.name)}{nearest}", self.file)
        function: ReductionFunction = defined[self.name]
        return function


@cache
def _module(file: str, text: str, companions: Companions) -> types.ModuleType:
    """Run once for each version of the file and of its companions."""
    module = types.ModuleType(f"_lcmgen_custom_{next(_module_numbers)}")
    module.__file__ = file
    sys.modules[module.__name__] = module  # Dataclasses look their module up.
    with their_code(file):
        exec(compile(text, file, "exec"), vars(module))
    return module


@contextmanager
def their_code(file: str) -> Iterator[None]:
    """Report an exception at the user's own line, and keep their prints out of our output."""
    try:
        with redirect_stdout(sys.stderr):
            yield
    except (OutOfTimeError, LimitError, MemoryError):
        raise
    except SyntaxError as error:
        raise InputError(f"SyntaxError: {error.msg}", error.filename, error.lineno) from None
    except (Exception, SystemExit) as error:
        frames = [
            frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file
        ]
        cause = f"{type(error).__name__}: {error}"
        if frames and frames[-1].line:
            cause += f", at: {frames[-1].line}"
        raise InputError(cause, file, frames[-1].lineno if frames else None) from error
