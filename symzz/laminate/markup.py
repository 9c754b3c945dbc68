"""A layup pasted from LaTeX or HTML, as plain notation."""

import html
import re
from collections.abc import Callable

_Replacement = str | Callable[[re.Match[str]], str]
# Markup that could carry a meaning, such as a styled span, stays, and the parser refuses it.
_RULES: tuple[tuple[str, _Replacement], ...] = (
    (r"&#?\w{1,10};", lambda entity: html.unescape(entity[0])),
    (r"(?i)</?(?:i|b|em|strong|var)>", ""),
    (r"(?i)<sub>", "_{"),
    (r"(?i)</sub>", "}"),
    (r"(?i)<sup>[o°∘]</sup>|\^o\b|\^\{o\}|\\(?:text)?degree\b", "°"),
    (r"(?s)\A *\\[(\[](.*)\\[)\]] *\Z", r"\1"),
    (r"\$|\\!|\\(?:left|right|[bB]igg?[lr]?|rm|it)(?![a-zA-Z])", ""),
    (r"\\[,;: ](?! *[\])])|~", " "),
    (r"\\[,;:]", " "),
    (r"\\(?:math(?:rm|it|sf|bf)|text(?:rm|it|sf|bf|normal)?|mbox) *\{([^{}]*)\}", r"\1"),
    (r"\\textsubscript", "_"),
    (r"\\textpm\b(?:\{\})?|\{\\pm\}|\\pm\{\}", "±"),
    (r"\{\\mp\}|\\mp\{\}", "∓"),
    (r"\{([\[\]+-])\}", r"\1"),
)
_MARKUP = re.compile(r"[&<^\\$~{]")  # every rule needs one of these


def plain(text: str) -> str:
    r"""The text without the markup that only sets its type.

    >>> plain(r"$[0/90]_{2\mathrm{s}}$"), plain("[&plusmn;45]<sub>2s</sub>")
    ('[0/90]_{2s}', '[±45]_{2s}')
    """
    for pattern, replacement in _RULES if _MARKUP.search(text) else ():
        text = re.sub(pattern, replacement, text)
    return text
