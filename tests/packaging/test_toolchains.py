"""The least Rust, and linking for macOS from here."""

import os
import re
import struct
import sys
import zipfile

import pytest
from shell import PROJECT, VERSION, run, rust_in, write_plug_in

pytestmark = pytest.mark.release
MAJOR = VERSION.split(".")[0]


def test_the_least_rust_builds_without_a_warning(source, tmp_path):
    rust = rust_in("OPSQUARES_TEST_LEAST_RUST") | {"RUSTFLAGS": "-D warnings"}
    least = re.search('rust-version = "(.*)"', (PROJECT / "Cargo.toml").read_text()).group(1)
    assert run("rustc", "--version", env=rust).startswith(f"rustc {least}.")
    listed = run(
        *["cargo", "run", "--locked", "--example", "squares", "--target-dir", tmp_path],
        cwd=source,
        env=rust | {"CARGO_PROFILE_DEV_DEBUG": "false"},
    )
    assert "start  0, arm 4" in listed


def load_commands(library):
    at = 32
    for _ in range(*struct.unpack_from("<I", library, 16)):
        command, size = struct.unpack_from("<II", library, at)
        yield command, library[at : at + size]
        at += size


def identity(library):
    """A Mach-O library's install name, current version and compatibility version."""
    (command,) = (body for kind, body in load_commands(library) if kind == 0xD)
    name, _, *versions = struct.unpack_from("<4I", command, 8)
    dotted = [f"{number >> 16}.{number >> 8 & 255}.{number & 255}" for number in versions]
    return command[name:].split(b"\0")[0].decode(), *dotted


def exported(library):
    (command,) = (body for kind, body in load_commands(library) if kind == 0x2)
    symbols, count, strings = struct.unpack_from("<3I", command, 8)
    for name, kind in struct.iter_unpack("<IB11x", library[symbols : symbols + 16 * count]):
        # External, not private, and defined in a section.
        if kind == 0x0F:
            yield library[strings + name : library.index(b"\0", strings + name)].decode()


@pytest.mark.parametrize(("processor", "tag"), [("aarch64", "arm64"), ("x86_64", "x86_64")])
def test_a_wheel_for_macos(processor, tag, source, tmp_path, unoptimised):
    rust = rust_in("OPSQUARES_TEST_MACOS_RUST") | unoptimised
    rust["CARGO_BUILD_TARGET"] = f"{processor}-apple-darwin"
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path]
    run(*build, source / "bindings/python", env=rust)
    (wheel,) = tmp_path.glob(f"*-py3-none-macosx_11_0_{tag}.whl")
    library = zipfile.ZipFile(wheel).read("opsquares/libopsquares.dylib")
    assert identity(library) == (f"@rpath/libopsquares.{MAJOR}.dylib", VERSION, f"{MAJOR}.0.0")
    header = re.sub("//.*", "", (PROJECT / "include/opsquares.h").read_text())
    declared = {f"_{name}" for name in re.findall(r"\b(opsq_\w+)\((?!\*)", header)}
    runtime = "___dso_handle|__mh_dylib_header|_rust_eh_personality|.*panicking11EMPTY_PANIC.*"
    assert {name for name in exported(library) if not re.fullmatch(runtime, name)} == declared


def test_a_rust_plug_in_for_macos_keeps_its_own_name_and_versions(source, tmp_path, unoptimised):
    write_plug_in(source, tmp_path)
    rust = rust_in("OPSQUARES_TEST_MACOS_RUST") | unoptimised
    rust["CARGO_ZIGBUILD_PYTHON_PATH"] = sys.executable
    rust["PATH"] += os.pathsep + os.path.dirname(sys.executable)
    target = "aarch64-apple-darwin"
    run("cargo", "zigbuild", "--release", "--target", target, cwd=tmp_path, env=rust)
    name, current, _ = identity(
        (tmp_path / f"target/{target}/release/libplug_in.dylib").read_bytes()
    )
    assert "plug_in" in name
    assert current != VERSION
