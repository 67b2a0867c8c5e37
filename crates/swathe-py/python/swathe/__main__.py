"""The `swathe` command, which `python -m swathe` runs too."""

import os
import signal
import sys

from swathe._native import run_command


def main() -> int:
    """Sets the process up as a Rust program would find it, and runs the command."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    if sys.platform != "win32":
        signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
    # Otherwise the first file to be opened would take the place of a closed standard stream.
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        pass
    os.close(descriptor)
    return run_command(sys.argv)


if __name__ == "__main__":
    sys.exit(main())
