"""Builds the Rust library into the wheel, and puts its source into the sdist."""

import json
import os
import platform
import re
import shutil
import struct
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

HERE = Path(__file__).resolve().parent
CRATE = HERE / "rust" if (HERE / "rust").exists() else HERE.parents[1]
LICENSES = ["LICENSE-APACHE", "LICENSE-MIT"]
# Cargo insists on the files of every target that the manifest names.
SOURCES = [
    "Cargo.toml",
    "Cargo.lock",
    "build.rs",
    "cbindgen.toml",
    "src",
    "benches/targets.rs",
    "examples/squares",
]
LIBRARIES = ["libopsquares.so", "libopsquares.dylib", "opsquares.dll"]
MANYLINUX = os.environ.get("OPSQUARES_MANYLINUX") == "1"
TARGET = os.environ.get("CARGO_BUILD_TARGET", f"{platform.machine()}-unknown-linux-gnu")
IS_MACOS = TARGET.endswith("-apple-darwin")
# Zig links against an old glibc, or against macOS, without needing either.
USES_ZIG = MANYLINUX or (IS_MACOS and sys.platform != "darwin")


def version() -> str:
    manifest = (CRATE / "Cargo.toml").read_text(encoding="utf-8")
    return str(re.findall(r'^version = "(.*)"', manifest, re.MULTILINE)[0])


def platform_tag(library: bytes) -> str:
    """What the library itself needs. The Python that builds it may be for another processor."""
    if library[:4] == b"\xcf\xfa\xed\xfe":
        return macos_tag(library)
    if library[:2] == b"MZ":
        (header,) = struct.unpack_from("<I", library, 0x3C)
        (machine,) = struct.unpack_from("<H", library, header + 4)
        return {0x14C: "win32", 0x8664: "win_amd64", 0xAA64: "win_arm64"}[machine]
    machines = {b"\x3e\0": "x86_64", b"\xb7\0": "aarch64"}
    if sys.platform == "linux" and library[18:20] in machines:
        return f"linux_{machines[library[18:20]]}"
    return re.sub(r"[-.]", "_", sysconfig.get_platform())


def macos_tag(library: bytes) -> str:
    processor, commands = struct.unpack_from("<4xI8xI", library)
    at = 32
    for _ in range(commands):
        command, size = struct.unpack_from("<II", library, at)
        # LC_VERSION_MIN_MACOSX, and LC_BUILD_VERSION, which names its platform first.
        if command in (0x24, 0x32):
            minor, major = struct.unpack_from("<xBH", library, at + (8 if command == 0x24 else 12))
            # From macOS 11 on, installers take only whole versions.
            least = f"10_{minor}" if major == 10 else f"{major + (minor > 0)}_0"
            return f"macosx_{least}_{'arm64' if processor == 0x100000C else 'x86_64'}"
        at += size
    raise RuntimeError("The library does not say which macOS it needs.")


class RustLibrary(BuildHookInterface):  # type: ignore[type-arg]
    def dependencies(self) -> list[str]:
        return ["cargo-zigbuild", "ziglang"] if USES_ZIG and self.target_name == "wheel" else []

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        included: dict[str, str] = build_data["force_include"]
        self.scratch = tempfile.TemporaryDirectory()
        if self.target_name == "sdist":
            included.update({str(CRATE / name): f"rust/{name}" for name in SOURCES + LICENSES})
            return
        library = self.compile()
        if version == "editable":
            shutil.copy(library, HERE / "src/opsquares")
        else:
            included[str(library)] = f"opsquares/{library.name}"
            included.update({str(CRATE / name): f"opsquares/{name}" for name in LICENSES})
        tag = platform_tag(library.read_bytes())
        # The library does not link to Python, so one wheel serves every version of it.
        tag = tag.replace("linux", "manylinux2014") if MANYLINUX else tag
        build_data.update(pure_python=False, tag=f"py3-none-{tag}")

    def compile(self) -> Path:
        cargo = shutil.which("cargo") or shutil.which("cargo", path=Path.home() / ".cargo/bin")
        if cargo is None:
            raise RuntimeError(
                "Building opsquares needs Rust's cargo. Install Rust with rustup, or use a wheel."
            )
        folder = Path(os.environ.get("CARGO_TARGET_DIR", self.scratch.name)).resolve()
        command, variables = [cargo, "build"], dict(os.environ)
        if USES_ZIG:
            command = [cargo, "zigbuild", "--target", f"{TARGET}.2.17"]
            variables["CARGO_ZIGBUILD_PYTHON_PATH"] = sys.executable
        if USES_ZIG and IS_MACOS:
            # Zig ignores the list of exports, so it takes LTO to hide Rust's own symbols.
            command = ["cargo-zigbuild", "rustc", "--crate-type=cdylib", "--target", TARGET]
            variables.update(CARGO=cargo, CARGO_PROFILE_RELEASE_LTO="fat")
            # Zig's own default is the newest few releases.
            variables.setdefault("MACOSX_DEPLOYMENT_TARGET", "11.0")
        command += ["--release", "--lib", "--locked", "--target-dir", str(folder)]
        command += ["--message-format=json-render-diagnostics"]
        output = subprocess.check_output(command, cwd=CRATE, env=variables)
        # Cargo's configuration may choose a target, and with it another folder.
        messages = [json.loads(line) for line in output.splitlines() if line.startswith(b"{")]
        files = [Path(name) for message in messages for name in message.get("filenames", [])]
        return next(file for file in files if file.name in LIBRARIES)

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
