"""Installs the Go and Julia packages as their READMEs say, and runs their tests."""

import os
import re
import shutil

import tomllib
from shell import GO, JULIA, MULTIARCH, PROJECT, VERSION, attempt, readme_example, run


def test_go(source, installed):
    for module in ["bindings/go", "benches/bindings/go"]:
        run(GO, "vet", "./...", cwd=source / module, env=installed)
    assert run(
        GO, "test", "-race", "-count=1", cwd=source / "bindings/go", env=installed
    ).startswith("PASS")


def test_go_from_another_module_and_vendored(source, installed, tmp_path):
    package, module = (
        shutil.copytree(source / "bindings/go", tmp_path / "package"),
        tmp_path / "module",
    )
    code, output = readme_example(package, "go")
    module.mkdir()
    (module / "main.go").write_text(code)
    run(GO, "mod", "init", "example", cwd=module)
    # Nothing but the README's commands says where the library is.
    commands = re.search("```sh\n(.*?)```", (package / "README.md").read_text(), re.DOTALL).group(1)
    commands = commands.replace("PATH/TO/bindings/go", str(package))
    commands = commands.replace("PREFIX/lib", str(installed["LD_LIBRARY_PATH"]))
    commands += f"go mod vendor\nrm -r {package}\ngo run -mod=vendor ."
    path = {"PATH": f"{os.path.dirname(shutil.which(GO))}:{os.environ['PATH']}"}
    assert run("sh", "-ec", commands, cwd=module, env=path | {"LD_LIBRARY_PATH": ""}) == 2 * output


def test_the_julia_package_has_the_version_of_the_crate():
    package = tomllib.loads((PROJECT / "bindings/julia/Project.toml").read_text())
    assert package["version"] == VERSION


def test_julia(source, prefix, installed, tmp_path):
    package = shutil.copytree(source / "bindings", tmp_path / "bindings") / "julia"
    # With a registry of its own, empty as it is, Pkg does not go looking for one.
    registry = tmp_path / "depot/registries/Empty"
    registry.mkdir(parents=True)
    fields = 'name = "Empty"\nuuid = "00000000-0000-4000-8000-000000000000"\nrepo = "none"\n'
    (registry / "Registry.toml").write_text(fields + "[packages]\n")
    # The empty entry stands for Julia's own depots, in which its standard library is compiled.
    depot = {"JULIA_DEPOT_PATH": f"{tmp_path}/depot:", "OPSQUARES_LIBRARY": ""}
    script = f'using Pkg; Pkg.develop(path = "{package}"); Pkg.test("OpSquares")'
    result = attempt(JULIA, "-e", script, env=installed | depot)
    printed = result.stdout + result.stderr
    assert (result.returncode, "Test Summary" in printed) == (0, True), printed
    code, output = readme_example(package, "julia")
    by_variable = {
        "OPSQUARES_LIBRARY": prefix / MULTIARCH / "libopsquares.so",
        "LD_LIBRARY_PATH": "",
    }
    assert run(JULIA, "-e", code, env=depot | by_variable) == output
