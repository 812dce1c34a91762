"""Builds the Rust library into the wheel, and puts its source into the sdist."""

import os
import re
import shutil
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
    "examples/squares.rs",
]
LIBRARY = {"win32": "opsquares.dll", "darwin": "libopsquares.dylib"}.get(
    sys.platform, "libopsquares.so"
)


def version() -> str:
    manifest = (CRATE / "Cargo.toml").read_text(encoding="utf-8")
    return str(re.findall(r'^version = "(.*)"', manifest, re.MULTILINE)[0])


class RustLibrary(BuildHookInterface):  # type: ignore[type-arg]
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
            included[str(library)] = f"opsquares/{LIBRARY}"
            included.update({str(CRATE / name): f"opsquares/{name}" for name in LICENSES})
        # The library does not link to Python, so one wheel serves every version of it.
        platform = sysconfig.get_platform().replace(
            "universal2", os.uname().machine if os.name == "posix" else ""
        )
        build_data.update(pure_python=False, tag="py3-none-" + re.sub(r"[-.]", "_", platform))

    def compile(self) -> Path:
        cargo = shutil.which("cargo") or shutil.which("cargo", path=Path.home() / ".cargo/bin")
        if cargo is None:
            raise RuntimeError(
                "Building opsquares needs Rust's cargo. Install Rust with rustup, or use a wheel."
            )
        target = Path(os.environ.get("CARGO_TARGET_DIR", self.scratch.name)).resolve()
        subprocess.run(
            [cargo, "build", "--release", "--lib", "--locked", "--target-dir", target],
            cwd=CRATE,
            check=True,
        )
        return target / "release" / LIBRARY

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
