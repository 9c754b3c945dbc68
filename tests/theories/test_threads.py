"""Threads must not meet in mpmath, whose default precision they all share."""

import gc
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import mpmath
import pytest
import sympy as sp
from samples import assert_close, laminate, plate

import symzz as sz
from symzz.theories.expressions import parse_expression
from symzz.theories.forms import evaluate_steps


@pytest.fixture
def threads():
    """Four threads that take turns as often as they can."""
    interval, precision = sys.getswitchinterval(), mpmath.mp.prec
    sys.setswitchinterval(1e-6)
    with ThreadPoolExecutor(4) as pool:
        yield pool
    sys.setswitchinterval(interval)
    left, mpmath.mp.prec = mpmath.mp.prec, precision
    assert left == precision


def test_analyses_with_different_theories(threads):
    panel, rates = plate("[0/90]", 8), [0.0123 * 1.35**n for n in range(24)]

    def frequency(k):
        return sz.Navier(panel, sz.theory("HyZZ", k=k)).modes(1).omega

    together = list(threads.map(frequency, rates))
    # A slightly different k, so that no cache can hand back what the threads found.
    assert_close(together[::4], [frequency(k * (1 + 1e-13)) for k in rates[::4]], 1e-11)


def test_high_precision_beside_low(threads):
    def value(case):
        k, digits = case
        warping = sz.warping(laminate("0"), sz.theory("Hyp", k=k))
        return warping.evalf(sp.Rational(1, 4), digits)[0, 0]

    cases = [(sp.Rational(n, 7), 200 if n % 2 else 3) for n in range(1, 13)]
    for (k, digits), found in zip(cases, list(threads.map(value, cases)), strict=True):
        exact = (sp.sinh(k / 4) - k / 4 * sp.cosh(k / 2)) / (k - k * sp.cosh(k / 2))
        assert abs(sp.Float(found, 220) - exact.evalf(220)) < sp.Rational(1, 10**digits)


def test_steps_keep_their_digits_while_another_thread_asks_for_few(threads):
    steps = [(sp.Symbol(f"x{n}"), sp.asinh(sp.Rational(n, 7))) for n in range(1, 400)]
    alone = {digits: evaluate_steps(steps, digits) for digits in (3, 300)}
    requests = [3, 300] * 4
    found = threads.map(evaluate_steps, [steps] * len(requests), requests)
    assert list(found) == [alone[digits] for digits in requests]


def test_a_basis_never_touches_the_default_precision(monkeypatch):
    class Watched(type(mpmath.mp)):
        def __setattr__(self, name, value):
            seen.append(value)
            super().__setattr__(name, value)

    seen = []
    monkeypatch.setattr(mpmath.mp, "__class__", Watched)
    sz.export(sz.ZigZag("sin(z/h/977)", "cos(z/h/977)"), "c")  # SymPy evaluates these by itself
    assert not seen


def test_text_is_parsed_while_the_collector_lets_other_threads_in(threads):
    def pause(*_):
        time.sleep(1e-5)

    texts, threshold = ["sin(" * n + "z" + ")" * n for n in range(1, 13)] * 4, gc.get_threshold()
    gc.callbacks.append(pause)
    gc.set_threshold(5, 10**6, 10**6)
    try:
        found = list(threads.map(parse_expression, texts, ["f"] * len(texts)))
    finally:
        gc.set_threshold(*threshold)
        gc.callbacks.remove(pause)
    assert [expression.count(sp.sin) for expression in found] == [*range(1, 13)] * 4
