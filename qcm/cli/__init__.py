"""The `qcm` command.

Start with `arguments`, which declares each subcommand and names the module that runs it. `folder`
turns options into settings, `printing` prints results, and `files` writes tables and figures. A
subcommand's module is imported only when it runs, so that `--help` is instant.
"""

import io
import os
import sys
import warnings
from collections.abc import Sequence
from functools import cache
from importlib import import_module

from qcm.base.errors import ConvergenceWarning, InputError, InputWarning, LatticeWarning
from qcm.base.wording import worded_for
from qcm.cli.arguments import parse


def main(argv: Sequence[str] | None = None) -> int:
    """Run one subcommand, print its warnings and any refusal, and return the exit status."""
    # The matrices are small, so more threads only get in each other's way.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A terminal that lacks a letter such as σ should still get the numbers.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        arguments = parse(list(sys.argv[1:] if argv is None else argv))
        module, function = arguments.command.split(":")
        with warnings.catch_warnings(), worded_for(arguments.interface):
            for category in (ConvergenceWarning, InputWarning, LatticeWarning):
                warnings.simplefilter("default", category)
            say_once = cache(lambda text: print(f"qcm: warning: {text}", file=sys.stderr))
            warnings.showwarning = lambda text, *_, **__: say_once(str(text))
            return int(getattr(import_module(f"qcm.cli.{module}"), function)(arguments) or 0)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except InputError as error:
        print(f"qcm: error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("qcm: interrupted", file=sys.stderr)
        return 130
