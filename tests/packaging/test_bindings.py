"""Installs each binding as its README says, outside the checkout, and runs its own tests."""

import os
import re
import shutil
import sys

import pytest
from shell import MULTIARCH, run

# The oldest and the newest Go, if this names both.
GO_COMMANDS = os.environ.get("OPSQUARES_TEST_GO", "go").split()


@pytest.fixture
def installed(prefix):
    return {
        "PKG_CONFIG_PATH": prefix / MULTIARCH / "pkgconfig",
        "LD_LIBRARY_PATH": prefix / MULTIARCH,
    }


def readme_example(folder, language):
    pattern = f"```{language}\n(.*?)```.*?```text\n(.*?)```"
    return re.search(pattern, (folder / "README.md").read_text(), re.DOTALL).groups()


@pytest.mark.parametrize("go", GO_COMMANDS)
def test_go(go, source, installed):
    for module in ["bindings/go", "benches/bindings/go"]:
        run(go, "vet", "./...", cwd=source / module, env=installed)
    assert run(
        go, "test", "-race", "-count=1", cwd=source / "bindings/go", env=installed
    ).startswith("PASS")


@pytest.mark.parametrize("go", GO_COMMANDS)
def test_go_from_another_module_and_vendored(go, source, installed, tmp_path):
    package, module = (
        shutil.copytree(source / "bindings/go", tmp_path / "package"),
        tmp_path / "module",
    )
    code, output = readme_example(package, "go")
    module.mkdir()
    (module / "main.go").write_text(code)
    run(go, "mod", "init", "example", cwd=module)
    run(
        go,
        "mod",
        "edit",
        "-require",
        "opsquares@v0.0.0",
        "-replace",
        f"opsquares={package}",
        cwd=module,
    )
    assert run(go, "run", ".", cwd=module, env=installed) == output
    run(go, "mod", "vendor", cwd=module)
    shutil.rmtree(package)
    assert run(go, "run", "-mod=vendor", ".", cwd=module, env=installed) == output


def test_julia(source, prefix, installed, tmp_path):
    package = shutil.copytree(source / "bindings", tmp_path / "bindings") / "julia"
    # With a registry of its own, empty as it is, Pkg does not go looking for one.
    registry = tmp_path / "depot/registries/Empty"
    registry.mkdir(parents=True)
    fields = 'name = "Empty"\nuuid = "00000000-0000-4000-8000-000000000000"\nrepo = "none"\n'
    (registry / "Registry.toml").write_text(fields + "[packages]\n")
    depot = {"JULIA_DEPOT_PATH": tmp_path / "depot", "OPSQUARES_LIBRARY": ""}
    script = f'using Pkg; Pkg.develop(path = "{package}"); Pkg.test("OpSquares")'
    assert "Test Summary" in run("julia", "-e", script, env=installed | depot)
    code, output = readme_example(package, "julia")
    by_variable = {
        "OPSQUARES_LIBRARY": prefix / MULTIARCH / "libopsquares.so",
        "LD_LIBRARY_PATH": "",
    }
    assert run("julia", "-e", code, env=depot | by_variable) == output


@pytest.mark.parametrize("route", ["folder", "wheel from the sdist", "git"])
def test_python(route, source, tmp_path):
    package = source / "bindings/python"
    if route == "folder":
        wanted = package
    elif route == "git":
        wanted = f"git+{source.as_uri()}#subdirectory=bindings/python"
    else:
        run(sys.executable, "-m", "build", "--outdir", tmp_path, package)
        (wanted,) = tmp_path.glob("*-py3-none-linux_*.whl")
    site = tmp_path / "site"
    run(sys.executable, "-m", "pip", "install", "--no-deps", "--target", site, wanted)
    assert {"libopsquares.so", "py.typed"} <= {path.name for path in (site / "opsquares").iterdir()}
    tests = package / "tests" / ("" if route == "folder" else "test_vectors.py")
    variables = {"PYTHONPATH": site, "PYTHONDONTWRITEBYTECODE": 1}
    run(
        sys.executable, "-m", "pytest", "-p", "no:cacheprovider", tests, cwd=tmp_path, env=variables
    )
