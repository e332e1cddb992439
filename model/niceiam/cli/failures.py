"""How the long commands meet a failure, or Ctrl-C."""

import logging
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path


def keep_log(path: Path, text: str) -> str:
    """Save a failure's log, and return the line that says where it is."""
    if not text:
        return ""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8", errors="replace")
    except OSError as fault:
        return f"\nThe log could not be saved as {path} ({fault.strerror}). It reads:\n{text}"
    return f"\nThe log is in {path}"


@contextmanager
def interruptible() -> Iterator[Callable[[], None]]:
    """Remember Ctrl-C, which a solver's compiled code may swallow or turn into another error.

    What is logged after it is dropped: Pyomo would report the component that it was building.
    """
    asked = False

    def on_interrupt(*_: object) -> None:
        nonlocal asked
        asked = True
        logging.disable()
        raise KeyboardInterrupt

    def stop_if_asked() -> None:
        if asked:
            raise KeyboardInterrupt

    disabled = logging.root.manager.disable
    previous = signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield stop_if_asked
    finally:
        signal.signal(signal.SIGINT, previous)
        logging.disable(disabled)
        stop_if_asked()
