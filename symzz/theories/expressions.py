"""Formulas typed by users. The text is walked as a syntax tree and never evaluated."""

import ast
import math
import operator
import threading
import warnings
from collections.abc import Callable
from typing import Any

import sympy as sp

from symzz.errors import InputError, shown, suggestion
from symzz.laminate.values import h, z

MAX_LENGTH = 500
MAX_DEPTH = 40
MAX_EXPONENT = 100
MAX_BITS = 333  # about 1e100
_PARSING = threading.Lock()  # threads share the warning filters, and in Python 3.11 `ast`'s depth

_FUNCTIONS = {
    **{
        name: getattr(sp, name)
        for stem in ("sin", "cos", "tan", "sinh", "cosh", "tanh")
        for name in (stem, f"a{stem}")
    },
    **{f"arc{stem}": getattr(sp, f"a{stem}") for stem in ("sin", "cos", "tan", "sinh", "tanh")},
    **{name: getattr(sp, name) for name in ("exp", "log", "sqrt", "erf", "sech", "sign")},
    "abs": sp.Abs,
    "ln": sp.log,
}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_NAMES = {"z": z, "h": h, "pi": sp.pi}


class _Refusal(Exception):
    """What is wrong with a formula, before the message says which formula."""


def parse_expression(text: str, what: str) -> sp.Expr:
    """Arithmetic, elementary functions, `z`, `h` and `pi`. Any other name is a real parameter.

    >>> parse_expression("sinh(k*z/h) - z^3/2", "f")
    -z**3/2 + sinh(k*z/h)
    """
    if len(text) > MAX_LENGTH:
        raise InputError(f"{what} has {len(text)} characters; the limit is {MAX_LENGTH}")
    source = " ".join(text.replace("^", "**").replace("−", "-").replace("π", "pi").split())
    try:
        if "#" in source:
            raise SyntaxError
        with _PARSING, warnings.catch_warnings():
            warnings.simplefilter("error")
            tree = ast.parse(source, mode="eval")
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise InputError(
            f"{what} = {shown(text)} is not a formula; write it like 'z**3 - 2*sin(pi*z/h)'"
        ) from None
    try:
        return _build(tree.body, 0)
    except _Refusal as refusal:
        raise InputError(f"{what} = {shown(text)}: {refusal}") from None


def _build(node: ast.expr, depth: int) -> sp.Expr:
    if depth > MAX_DEPTH:
        raise _Refusal(f"it nests more than {MAX_DEPTH} deep; shorten it")
    match node:
        case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
            result = sp.Integer(number) if isinstance(number, int) else sp.Float(number)
        case ast.Name(id=name) if name not in _FUNCTIONS:
            result = _NAMES[name] if name in _NAMES else sp.Symbol(name, real=True)
        case ast.UnaryOp(op=op, operand=operand) if type(op) in _OPERATORS:
            result = _OPERATORS[type(op)](_build(operand, depth + 1))
        case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
            operands = _build(left, depth + 1), _build(right, depth + 1)
            if isinstance(op, ast.Pow):
                _check_exponent(operands[1])
            result = _OPERATORS[type(op)](*operands)
        case ast.Call(func=ast.Name(id=name), args=[argument], keywords=[]):
            if name not in _FUNCTIONS:
                raise _Refusal(f"unknown function {shown(name)}; {suggestion(name, _FUNCTIONS)}")
            inner = _build(argument, depth + 1)
            if inner.has(sp.log) or inner.is_number:
                _check_exponent(inner, "argument", 7 * MAX_EXPONENT)
            result = _FUNCTIONS[name](inner)
        case _:
            raise _Refusal(
                f"{shown(ast.unparse(node))} is not allowed; use numbers, names, "
                "+ - * / ** and functions of one argument such as sin(x)"
            )
    _check_size(result)
    return result


def _check_exponent(exponent: sp.Expr, role: str = "exponent", limit: int = MAX_EXPONENT) -> None:
    """SymPy works out 9**n and exp(n*log(9)) at once, so n is bounded before it can."""
    if role == "argument" and exponent.is_Number:
        return
    if any(abs(n) > limit or (n.is_Rational and n.q > 10**6) for n in exponent.atoms(sp.Number)):
        raise _Refusal(f"the {role} {shown(exponent)} is too large; the limit is {limit}")


def _check_size(value: sp.Expr) -> None:
    if value.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.I, sp.AccumBounds):
        raise _Refusal("it is not finite and real; check its divisions and roots")
    for power in value.atoms(sp.Pow):
        _check_exponent(power.exp)
    too_long = any(max(abs(n.p), n.q).bit_length() > MAX_BITS for n in value.atoms(sp.Rational))
    size = abs(complex(value)) if value.is_number and not too_long else 1.0
    if too_long or not math.isfinite(size) or size > 2.0**MAX_BITS:
        raise _Refusal("it holds a number beyond 1e100; use smaller ones")
