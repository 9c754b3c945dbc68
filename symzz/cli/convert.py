"""`symzz convert`: a laminate from a layup or any file, written in another format."""

from argparse import Namespace

from symzz.cli import inputs, output
from symzz.errors import InputError, ModelWarning, warn
from symzz.io.writers import write_laminate


def run(args: Namespace) -> None:
    if args.output is None:
        raise InputError("give the file to write with -o; its ending names the format")
    case = inputs.read(args)
    output.refuse_an_input(args, args.output)
    write_laminate(case.laminate, args.output, units=case.units, label=args.label)
    if case.plate is not None or case.resultants:
        warn("only the laminate is written, without the case's plate and loads", ModelWarning)
    output.show(f"{output.laminate_heading(case)}, written to {args.output}")
