"""A spinner on stderr for work that takes long enough to notice."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from symgear.base.names import printable

_QUIET_SECONDS = 0.7


@contextmanager
def progress(text: str) -> Iterator[Callable[[str], None]]:
    """Yields a function that changes the text. Print nothing while this is open."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.console import Console
    from rich.status import Status
    from rich.text import Text

    status = Status(Text(printable(text)), console=Console(stderr=True), spinner="line")
    with ExitStack() as shown:
        timer = threading.Timer(_QUIET_SECONDS, shown.enter_context, [status])
        timer.start()
        try:
            yield lambda new: status.update(Text(printable(new)))
        finally:
            timer.cancel()
            timer.join()
