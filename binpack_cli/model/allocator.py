# cython: language_level=3
# mypy: disable-error-code="name-defined"
# ruff: noqa: F821
"""Put malloc into one state before timing, whatever the process's environment and history. See allocator.h."""

import os


def reset_allocator() -> None:
    """Set malloc's options, in a process of our own. That overrides the environment, and cannot be undone."""
    set_malloc_options()


def warm_allocator() -> bool:
    """Warm up malloc in someone else's process, by doing only what freeing any large array would do.

    It changes no setting. Returns whether that is enough, which it is not if the environment has tuned malloc.
    """
    free_a_large_block()
    settings = [name for name in os.environ if name.startswith("MALLOC_") and name.endswith("_")]
    return not settings and "glibc.malloc" not in os.environ.get("GLIBC_TUNABLES", "")


def return_free_pages() -> None:
    """Hand freed memory back, so that its next use shows as growth of the resident set."""
    trim_heap()
