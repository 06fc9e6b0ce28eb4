"""Helpers for all tests."""

import contextlib
import io
import os
from dataclasses import dataclass
from pathlib import Path

import pytest

from railrisk.cli import main

ROOT = Path(__file__).resolve().parents[1]
TEST_DATA = ROOT / "tests" / "data"
WORKED_EXAMPLE = TEST_DATA / "worked-example"
CASES = TEST_DATA / "cases"


def missing(need):
    """Skips the test for want of something. In CI it fails, so that no check drops out unseen."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {need}")


def shared_file(relative_path):
    """A file of the `shared` folder beside the checkout, whose terms keep it out of the project."""
    path = ROOT.parent / "shared" / relative_path
    if not path.exists():
        missing(f"../shared/{relative_path}, which is not part of the project")
    return path


def codes(result, level=None):
    """Of its messages: all, or those of one level."""
    return {message.code for message in result.messages if level in (None, message.level)}


def levels(result):
    return {message.code: message.level for message in result.messages}


@dataclass
class Run:
    status: int
    stdout: str
    stderr: str


def run_cli(*arguments):
    stdout, stderr, status = io.StringIO(), io.StringIO(), 0
    with contextlib.redirect_stdout(stdout), contextlib.redirect_stderr(stderr):
        try:
            main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code or 0
    return Run(status, stdout.getvalue(), stderr.getvalue())
