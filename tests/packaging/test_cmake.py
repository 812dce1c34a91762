"""The CMake project's own behaviour, on a stand-in crate that builds in a moment."""

import os
import shutil

import pytest
from shell import HOST, PROJECT, attempt, cmake_build, run

pytestmark = pytest.mark.release
CRATE = """[package]
name = "opsquares"
version = "1.2.3"
edition = "2021"
[lib]
crate-type = ["cdylib", "staticlib"]
"""
CODE = """#[no_mangle]
pub extern "C" fn opsq_profile() -> *const u8 {
    if cfg!(debug_assertions) { "built to debug" } else { "built to release" }.as_ptr()
}
"""


@pytest.fixture
def project(tmp_path):
    folder = tmp_path / "project"
    shutil.copytree(PROJECT / "cmake", folder / "cmake")
    shutil.copy(PROJECT / "CMakeLists.txt", folder)
    files = {"Cargo.toml": CRATE, "src/lib.rs": CODE, "include/opsquares.h": "opsq_profile("}
    for name, text in (
        files | dict.fromkeys(["include/opsquares.hpp", "LICENSE-APACHE", "LICENSE-MIT"], "")
    ).items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    run("cargo", "generate-lockfile", cwd=folder)
    return folder


@pytest.mark.parametrize("way", ["variable", "configuration", "variable after configuring"])
def test_a_target_chosen_through_cargo(project, way):
    folder, variable = project / "build", {"CARGO_BUILD_TARGET": HOST}
    if way == "configuration":
        (project / ".cargo").mkdir()
        (project / ".cargo/config.toml").write_text(f'build.target = "{HOST}"')
    run("cmake", "-S", project, "-B", folder, env=variable if way == "variable" else {})
    run("cmake", "--build", folder, env={} if way == "configuration" else variable)
    assert b"built to release" in (folder / "lib/libopsquares.a").read_bytes()


@pytest.mark.parametrize("name", ["cargo", "cargo/release", "probe/probe-output"])
def test_the_build_folder_may_have_any_name(project, name):
    cmake_build(project, project / name)
    assert b"built to release" in (project / name / "lib/libopsquares.a").read_bytes()


def test_the_newest_cmake_configures_without_a_warning(project):
    cmake = os.environ.get("OPSQUARES_TEST_CMAKE", "cmake")
    result = attempt(cmake, "-S", project, "-B", project / "build")
    assert (result.returncode, result.stderr) == (0, "")


def test_the_cargo_on_the_path_is_chosen(project, tmp_path):
    (tmp_path / "cargo").symlink_to(shutil.which("cargo"))
    path = {"PATH": f"{tmp_path}:{os.environ['PATH']}"}
    run("cmake", "-S", project, "-B", project / "build", env=path)
    assert f"FILEPATH={tmp_path}/cargo" in (project / "build/CMakeCache.txt").read_text()


def test_switching_between_debug_and_release(project):
    for profile in ["Release", "Debug", "Release", "Debug"]:
        cmake_build(project, project / "build", f"-DCMAKE_BUILD_TYPE={profile}")
        for name in ["libopsquares.a", "libopsquares.so"]:
            assert (
                b"built to " + profile.lower().encode()
                in (project / "build/lib" / name).read_bytes()
            )


def test_install_strips_only_when_asked(project, tmp_path):
    cmake_build(project, project / "build", "-DCMAKE_INSTALL_LIBDIR=lib")
    for name, flags in [("plain", []), ("stripped", ["--strip"])]:
        run(
            "cmake",
            "--install",
            project / "build",
            "--prefix",
            "/p",
            *flags,
            env={"DESTDIR": tmp_path / name},
        )
        sections = run("readelf", "--sections", tmp_path / name / "p/lib/libopsquares.so")
        assert (".symtab" in sections, ".dynsym" in sections) == (name == "plain", True)


@pytest.mark.parametrize("options", [[], ["-DOPSQUARES_INSTALL=ON", "-DBUILD_SHARED_LIBS=OFF"]])
def test_a_parent_installs_it_only_when_asked(project, tmp_path, options):
    (tmp_path / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.18)\nproject(parent C)\nadd_subdirectory(project)\n"
        "install(FILES CMakeLists.txt DESTINATION .)"
    )
    cmake_build(tmp_path, tmp_path / "build", *options)
    run("cmake", "--install", tmp_path / "build", "--prefix", tmp_path / "prefix")
    names = {path.name for path in (tmp_path / "prefix").rglob("*")}
    assert (
        {"libopsquares.so", "libopsquares.a"} <= names if options else names == {"CMakeLists.txt"}
    )
