"""Builds and installs the package once, from a copy of the project outside the checkout."""

import shutil
from pathlib import Path

import pytest
from shell import HOST, MULTIARCH, PROJECT, attempt, cmake_build, run


def pytest_configure(config):
    config.addinivalue_line("markers", "release: another toolchain or route, for .ci/release")


@pytest.fixture(scope="session")
def source(tmp_path_factory):
    """A git repository with the working tree's files."""
    folder = tmp_path_factory.mktemp("source") / "op squares"
    listed = run("git", "ls-files", "--cached", "--others", "--exclude-standard", cwd=PROJECT)
    for name in listed.splitlines():
        if (PROJECT / name).exists():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(PROJECT / name, folder / name)
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    run("git", "init", "--initial-branch=main", cwd=folder)
    run("git", "add", "--all", cwd=folder)
    run("git", *identity, "commit", "--message=snapshot", cwd=folder)
    return folder


@pytest.fixture(scope="session")
def optimised(tmp_path_factory):
    """The one optimised build, which CMake and the Python package share."""
    return {"CARGO_BUILD_TARGET": HOST, "CARGO_BUILD_BUILD_DIR": tmp_path_factory.mktemp("shared")}


@pytest.fixture(scope="session")
def build(source, optimised, tmp_path_factory):
    folder = tmp_path_factory.mktemp("build")
    run("cmake", "-S", source, "-B", folder, f"-DCMAKE_INSTALL_LIBDIR={MULTIARCH}")
    run("cmake", "--build", folder, env=optimised)
    return folder


@pytest.fixture(scope="session")
def prefix(build, tmp_path_factory):
    """Installed through DESTDIR with a multiarch libdir, and then moved."""
    stage = tmp_path_factory.mktemp("stage")
    run("cmake", "--install", build, "--prefix", "/opt/nowhere", env={"DESTDIR": stage})
    return Path(shutil.move(stage / "opt/nowhere", tmp_path_factory.mktemp("moved") / "prefix"))


@pytest.fixture
def installed(prefix):
    return {
        "PKG_CONFIG_PATH": prefix / MULTIARCH / "pkgconfig",
        "LD_LIBRARY_PATH": prefix / MULTIARCH,
    }


@pytest.fixture(scope="session")
def unoptimised(tmp_path_factory):
    """For routes that test only how the source is found. They share the built dependencies."""
    return {
        "CARGO_PROFILE_RELEASE_OPT_LEVEL": 0,
        "CARGO_BUILD_BUILD_DIR": tmp_path_factory.mktemp("dependencies"),
    }


@pytest.fixture(scope="session")
def programs(source, prefix, tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    for name in ["dna_to_bed", "midi_shapes"]:
        cmake_build(source / "examples" / name, folder / name, f"-DCMAKE_PREFIX_PATH={prefix}")
    return lambda name: folder / name / name


@pytest.fixture
def feed(programs, tmp_path):
    def feed(name, content, *options):
        if content is not None:
            (tmp_path / "input").write_bytes(content)
        return attempt(programs(name), tmp_path / "input", *options)

    return feed
