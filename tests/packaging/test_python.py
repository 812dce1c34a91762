"""Each way to get the Python package, installed outside the checkout."""

import os
import runpy
import sys

import pytest
from shell import PROJECT, readme_example, run

# One build serves every version, so this may name another than the one that builds.
PYTHON = os.environ.get("OPSQUARES_TEST_PYTHON", sys.executable)
OTHERS = [pytest.param(one, marks=pytest.mark.release) for one in ["git", "sdist", "manylinux"]]


@pytest.mark.parametrize("route", ["folder", *OTHERS])
def test_python(route, source, tmp_path, optimised, unoptimised):
    wanted = package = source / "bindings/python"
    if route == "git":
        wanted = f"git+{source.as_uri()}#subdirectory=bindings/python"
    elif route == "sdist":
        run(sys.executable, "-m", "build", "--sdist", "--outdir", tmp_path, package)
        (wanted,) = tmp_path.glob("*.tar.gz")
    elif route == "manylinux":
        run(
            sys.executable,
            "-m",
            "build",
            "--outdir",
            tmp_path,
            package,
            env=unoptimised | {"OPSQUARES_MANYLINUX": 1},
        )
        (wanted,) = tmp_path.glob("*-py3-none-manylinux2014_x86_64.whl")
        verdict = " ".join(run(sys.executable, "-m", "auditwheel", "show", wanted).split())
        assert 'consistent with the following platform tag: "manylinux_2_17_x86_64"' in verdict
    site = tmp_path / "site"
    install = [sys.executable, "-m", "pip", "install", "--no-deps", "--target", site, wanted]
    run(*install, env=optimised if route == "folder" else unoptimised)
    assert {"libopsquares.so", "py.typed"} <= {path.name for path in (site / "opsquares").iterdir()}
    outside = {"cwd": tmp_path, "env": {"PYTHONPATH": site, "PYTHONDONTWRITEBYTECODE": 1}}
    code, output = readme_example(package, "python")
    assert run(sys.executable, "-c", code, **outside) == output
    tests = package / "tests" / ("" if route == "folder" else "test_vectors.py")
    run(PYTHON, "-m", "pytest", "-p", "no:cacheprovider", tests, **outside)


@pytest.mark.release
@pytest.mark.parametrize(
    ("target", "tag"),
    [
        ("x86_64-macos.10.13", "macosx_10_13_x86_64"),
        ("aarch64-macos.13.0", "macosx_13_0_arm64"),
        ("aarch64-macos.13.3", "macosx_14_0_arm64"),
        ("aarch64-windows-gnu", "win_arm64"),
        ("aarch64-linux-gnu", "linux_aarch64"),
    ],
)
def test_the_tag_comes_from_the_library(target, tag, tmp_path):
    (tmp_path / "empty.c").write_text("int DllMainCRTStartup(void) { return 1; }")
    zig = [sys.executable, "-m", "ziglang", "cc", "-target", target, "-shared", "-nostdlib", "-O2"]
    run(*zig, "empty.c", "-o", "library", cwd=tmp_path)
    hook = runpy.run_path(PROJECT / "bindings/python/hatch_build.py")
    assert hook["platform_tag"]((tmp_path / "library").read_bytes()) == tag
