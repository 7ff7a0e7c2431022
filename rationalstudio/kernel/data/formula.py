"""Formulas in x and y, read by a small parser. No text is ever run as Python."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array
from .errors import FormulaError

MAX_LENGTH = 1000
MAX_DEPTH = 40

CONSTANTS = {"pi": math.pi, "e": math.e}
OPERATORS: dict[str, Callable[..., Any]] = {
    "+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power, "negate": np.negative,
}  # fmt: skip
FUNCTIONS: dict[str, Callable[..., Any]] = {
    "sin": np.sin, "cos": np.cos, "tan": np.tan, "asin": np.arcsin, "acos": np.arccos, "atan": np.arctan,
    "sinh": np.sinh, "cosh": np.cosh, "tanh": np.tanh, "exp": np.exp, "log": np.log, "ln": np.log,
    "log10": np.log10, "log2": np.log2, "sqrt": np.sqrt, "abs": np.abs, "sign": np.sign, "floor": np.floor,
    "ceil": np.ceil, "erf": np.vectorize(math.erf, otypes=[float]),
    "min": np.minimum, "max": np.maximum, "atan2": np.arctan2, "hypot": np.hypot,
}  # fmt: skip
_SPELLINGS = {"**": "^", "−": "-", "×": "*", "·": "*"}
_TOKEN = re.compile(r"(?P<number>([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?)|[A-Za-z_][A-Za-z_0-9]*|\*\*|\S")


@dataclass(frozen=True)
class Step:
    """One step of a formula in postfix order: it takes `arity` values off a stack and puts one back."""

    name: str
    position: int
    length: int
    arity: int = 0
    value: float = 0.0

    def error(self, reason: str) -> FormulaError:
        return FormulaError(reason, self.position, self.length)

    def apply(self, *operands: ArrayLike) -> Array:
        with np.errstate(all="ignore"):
            return np.asarray((OPERATORS.get(self.name) or FUNCTIONS[self.name])(*operands), float)


class Formula:
    """A function of x and y, with + - * / ^ (or **), brackets, pi, e and the names in `FUNCTIONS`.

    >>> float(Formula("2*x^2 - sqrt(y)")(3, 4))
    16.0
    """

    def __init__(self, text: str) -> None:
        if len(text) > MAX_LENGTH:
            raise FormulaError(f"A formula may have {MAX_LENGTH} characters, and this has {len(text)}", MAX_LENGTH)
        self.text = text
        self.steps = _Parser(text).parse()

    def uses(self, variable: str) -> Step | None:
        """The first mention of `variable`."""
        return next((step for step in self.steps if step.name == variable), None)

    def __call__(self, x: ArrayLike, y: ArrayLike = 0.0) -> Array:
        """Values at broadcast points; NaN where the formula has no finite value."""
        variables = {"x": np.asarray(x, float), "y": np.asarray(y, float)}
        stack: list[Array] = []
        for step in self.steps:
            if step.arity:
                stack[-step.arity :] = [step.apply(*stack[-step.arity :])]
            else:
                stack.append(variables.get(step.name, np.asarray(step.value)))
        return np.where(np.isfinite(stack[0]), stack[0], np.nan) + np.zeros(np.broadcast(*variables.values()).shape)


class _Parser:
    """Recursive descent over sum > product > signed > power > atom."""

    def __init__(self, text: str) -> None:
        self.tokens = [
            Step("number", m.start(), len(m[0]), value=float(m[0]))
            if m["number"]
            else Step(
                "Number" if m[0].lower() == "number" else _SPELLINGS.get(m[0], m[0].lower()), m.start(), len(m[0])
            )
            for m in _TOKEN.finditer(text)
        ]
        self.tokens.append(Step("", len(text), 1))
        self.tokens.reverse()
        self.steps: list[Step] = []
        self.depth = 0

    def parse(self) -> tuple[Step, ...]:
        self.sum()
        if self.tokens[-1].name:
            raise self.unexpected()
        return tuple(self.steps)

    def take(self, *names: str) -> Step | None:
        return self.tokens.pop() if self.tokens[-1].name in names else None

    def emit(self, token: Step, arity: int, name: str = "") -> None:
        self.steps.append(Step(name or token.name, token.position, token.length, arity))

    def unexpected(self) -> FormulaError:
        token = self.tokens[-1]
        if token.name == "(" or token.name[:1].isalnum():
            return token.error("An operator is missing here: write * to multiply")
        hints = {")": "This bracket was never opened", ",": "Write decimals with a point, not a comma"}
        return token.error(hints.get(token.name, f"{token.name!r} has no meaning in a formula"))

    def sum(self) -> None:
        self.product()
        while token := self.take("+", "-"):
            self.product()
            self.emit(token, 2)

    def product(self) -> None:
        self.signed()
        while token := self.take("*", "/"):
            self.signed()
            self.emit(token, 2)

    def signed(self) -> None:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise self.tokens[-1].error(f"The formula is nested more than {MAX_DEPTH} deep")
        if token := self.take("+", "-"):
            self.signed()
            if token.name == "-":
                self.emit(token, 1, "negate")
        else:
            self.atom()
            if token := self.take("^"):
                self.signed()
                self.emit(token, 2)
        self.depth -= 1

    def atom(self) -> None:
        if token := self.take("number", "x", "y"):
            if math.isinf(token.value):
                raise token.error("This number is too large")
            self.steps.append(token)
        elif token := self.take(*CONSTANTS):
            self.steps.append(Step("number", token.position, token.length, value=CONSTANTS[token.name]))
        elif token := self.take("("):
            self.sum()
            self.close(token)
        elif token := self.take(*FUNCTIONS):
            self.call(token)
        elif (token := self.tokens[-1]).name[:1].isalpha():
            hint = "write x*y to multiply" if token.name in ("xy", "yx") else "the variables are x and y"
            raise token.error(f"Unknown name {token.name!r}: {hint}")
        else:
            raise token.error("A number, x or y is missing here" if token.name else "The formula is unfinished")

    def call(self, function: Step) -> None:
        if not (bracket := self.take("(")):
            raise function.error(f"{function.name} needs brackets, as in {function.name}(x)")
        self.sum()
        count = 1
        while self.take(","):
            self.sum()
            count += 1
        self.close(bracket)
        if count != (wanted := getattr(FUNCTIONS[function.name], "nin", 1)):
            raise function.error(f"{function.name} takes {'one value' if wanted == 1 else 'two values'}, not {count}")
        self.emit(function, count)

    def close(self, bracket: Step) -> None:
        if not self.take(")"):
            raise self.unexpected() if self.tokens[-1].name else bracket.error("This bracket is never closed")
