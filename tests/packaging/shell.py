"""Running commands for the packaging tests."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import tomllib

PROJECT = Path(__file__).resolve().parents[2]
VERSION = tomllib.loads((PROJECT / "Cargo.toml").read_text())["package"]["version"]
GO, JULIA = (os.environ.get(f"OPSQUARES_TEST_{name.upper()}", name) for name in ["go", "julia"])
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


def rust_in(variable):
    """The variables that choose the toolchain in the folder that this one names."""
    assert variable in os.environ, f"set {variable} as .ci/run does"
    return {"PATH": f"{os.environ[variable]}/bin{os.pathsep}{os.environ['PATH']}"}


def write_plug_in(source, folder):
    """A shared library in Rust that depends on the crate."""
    manifest = '[package]\nname = "plug_in"\nedition = "2024"\n[lib]\npath = "lib.rs"\n'
    manifest += f'crate-type = ["cdylib"]\n[dependencies]\nopsquares.path = "{source}"\n'
    (folder / "Cargo.toml").write_text(manifest)
    (folder / "lib.rs").write_text("pub use opsquares::MAX_LEN;")
    shutil.copy(source / "Cargo.lock", folder)


def readme_example(folder, language):
    """The examples that show their output, as one program, and what it prints."""
    pattern = f"```{language}\n([^`]*)```\\s*```text\n(.*?)```"
    examples = re.findall(pattern, (folder / "README.md").read_text(), re.DOTALL)
    return ["".join(parts) for parts in zip(*examples, strict=True)]


MULTIARCH = "lib/" + run("cc", "-dumpmachine").strip()
HOST = re.search("host: (.*)", run("cargo", "-vV")).group(1)
