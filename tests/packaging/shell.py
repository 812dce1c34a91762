"""Running commands for the packaging tests."""

import os
import subprocess
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]
STRICT = "-Wall -Wextra -Werror"


def attempt(*command, cwd=None, env=None):
    variables = {**os.environ, **{name: str(value) for name, value in (env or {}).items()}}
    return subprocess.run(
        list(map(str, command)),
        cwd=cwd,
        env=variables,
        text=True,
        errors="replace",
        capture_output=True,
        check=False,
    )


def run(*command, **options):
    result = attempt(*command, **options)
    assert result.returncode == 0, f"{command}\n{result.stdout}\n{result.stderr}"
    return result.stdout


def cmake_build(source, folder, *options, env=None):
    flags = [f"-DCMAKE_C_FLAGS={STRICT}", f"-DCMAKE_CXX_FLAGS={STRICT}"]
    run("cmake", "-S", source, "-B", folder, *flags, *options, env=env)
    run("cmake", "--build", folder, env=env)


MULTIARCH = "lib/" + run("cc", "-dumpmachine").strip()
