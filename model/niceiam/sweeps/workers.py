"""Workers on this machine: the calling process, or processes of their own."""

import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Collection
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from queue import SimpleQueue
from threading import Lock
from typing import Any, Protocol

from niceiam.errors import InputError, SolveError

Task = Callable[[], Any]

POLL_SECONDS = 0.5
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


class WorkerDied(Exception):
    """A worker ended before it had answered."""


class Workers(Protocol):
    def room(self) -> int:
        """How many tasks may be under way. It is asked often, and raises if none can ever end."""

    def submit(self, task: Task) -> Future[Any]:
        """The future holds the task's value, its error, or WorkerDied."""

    def wait(self, futures: Collection[Future[Any]]) -> None:
        """Return when one of them is done, or after a short while."""

    def close(self) -> None:
        """Give up all tasks at once."""


def usable_cores() -> int:
    """Those that this process may use: under Slurm or `taskset`, fewer than the machine has."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class ThisProcess:
    def room(self) -> int:
        return 1

    def submit(self, task: Task) -> Future[Any]:
        future: Future[Any] = Future()
        future.set_result(task())
        return future

    def wait(self, futures: Collection[Future[Any]]) -> None:
        pass

    def close(self) -> None:
        pass


class Processes:
    """Fresh interpreters, each on a pair of pipes.

    Unlike those of `multiprocessing`, they never run the user's script again, one can die without
    the others, and they end by themselves if this process is killed.
    """

    def __init__(self, count: int) -> None:
        self._count, self._closed, self._lock = count, False, Lock()
        self._threads = ThreadPoolExecutor(count)
        self._all: set[subprocess.Popen[bytes]] = set()
        self._idle: SimpleQueue[subprocess.Popen[bytes]] = SimpleQueue()
        try:
            for _ in range(count):
                self._idle.put(self._start())
        except BaseException:
            self.close()
            raise

    def room(self) -> int:
        return 2 * self._count  # one more each, so that no worker waits for the store

    def submit(self, task: Task) -> Future[Any]:
        return self._threads.submit(self._ask, pickle.dumps(task))

    def wait(self, futures: Collection[Future[Any]]) -> None:
        wait(futures, POLL_SECONDS, FIRST_COMPLETED)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for process in self._all:
                process.kill()
        self._threads.shutdown(cancel_futures=True)
        for process in self._all:
            _bury(process)

    def _start(self) -> subprocess.Popen[bytes]:
        try:
            process = subprocess.Popen(
                [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | _ONE_THREAD | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
                # Out of the reach of Ctrl-C, which is for this process to act on.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        except OSError as error:
            raise InputError(f"Cannot start a worker: {error}. Ask for fewer workers.") from None
        self._all.add(process)
        return process

    def _ask(self, request: bytes) -> Any:
        process = self._idle.get()
        try:
            with self._lock:
                if process.poll() is not None and not self._closed:
                    self._all.discard(process)
                    process = self._start()
            assert process.stdin and process.stdout
            pickle.dump(request, process.stdin)
            process.stdin.flush()
            reply = pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            raise WorkerDied(f"exit code {_bury(process)}") from None
        finally:
            self._idle.put(process)
        return unwrap(reply)


def _bury(process: subprocess.Popen[bytes]) -> int:
    process.kill()
    for pipe in filter(None, (process.stdin, process.stdout)):
        with suppress(OSError):
            pipe.close()
    return process.wait()


def serve() -> None:
    """Be a worker, until the pipes close."""
    gc.set_threshold(500_000)  # as in the command: a model is a great many long-lived objects
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # What a solver prints must not enter a reply.
    import niceiam.sweeps.evaluate  # noqa: F401 (all workers load it at once, before any task)

    with suppress(OSError, EOFError, pickle.UnpicklingError):
        while True:
            pickle.dump(answer(pickle.load(sys.stdin.buffer)), replies)
            replies.flush()
    os._exit(0)


def answer(request: bytes) -> bytes:
    """Do a task on a worker."""
    try:
        return pickle.dumps(pickle.loads(request)())
    except (InputError, SolveError) as fault:
        return pickle.dumps(fault)
    except Exception as fault:
        return pickle.dumps(SolveError(f"A worker cannot do its work: {fault!r}"))


def unwrap(reply: bytes) -> Any:
    value = pickle.loads(reply)
    if isinstance(value, Exception):
        raise value
    return value
