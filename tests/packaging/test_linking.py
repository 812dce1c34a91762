"""Each way that a C or C++ project can get the library."""

import os
import shutil
import tarfile

import pytest
from shell import MULTIARCH, PROJECT, VERSION, attempt, cmake_build, run, write_plug_in

MAJOR = int(VERSION.split(".")[0])
ANSWER = "4 squares\n"


@pytest.fixture
def consumer(tmp_path):
    return shutil.copytree(PROJECT / "tests/packaging/consumer", tmp_path / "consumer")


def check_consumer(consumer, *options, env=None):
    folder = consumer.parent / "build"
    cmake_build(consumer, folder, *options, env=env)
    for language in ["c", "cpp"]:
        shared, static = folder / f"{language}_opsquares", folder / f"{language}_static"
        assert run(shared) == run(static) == ANSWER
        assert f"[libopsquares.so.{MAJOR}]" in run("readelf", "-d", shared)
        assert "libopsquares" not in run("readelf", "-d", static)


def pkg_config(prefix, *options):
    search_path = {"PKG_CONFIG_PATH": prefix / MULTIARCH / "pkgconfig"}
    return run("pkg-config", *options, "opsquares", env=search_path).split()


def test_the_build_is_a_release_and_leaves_the_source_untouched(source, build):
    assert "CMAKE_BUILD_TYPE:STRING=Release" in (build / "CMakeCache.txt").read_text()
    assert run("git", "status", "--porcelain", "--ignored", ":!bindings", cwd=source) == ""


def test_the_shared_library_is_versioned(prefix):
    assert (prefix / MULTIARCH / "libopsquares.so").resolve().name == f"libopsquares.so.{VERSION}"
    assert pkg_config(prefix, "--modversion") == [VERSION]


def test_find_package_in_a_moved_install(prefix, consumer):
    check_consumer(consumer, f"-DCMAKE_PREFIX_PATH={prefix}", f"-DWANTED_VERSION={MAJOR}")


@pytest.mark.parametrize("wanted", [f"{MAJOR - 1}.9", f"{MAJOR + 1}.0"])
def test_find_package_refuses_another_major_version(prefix, consumer, wanted):
    options = [f"-DCMAKE_PREFIX_PATH={prefix}", f"-DWANTED_VERSION={wanted}"]
    result = attempt("cmake", "-S", consumer, "-B", consumer / "build", *options)
    assert result.returncode != 0
    assert f"version: {VERSION}" in result.stderr


@pytest.mark.release
def test_add_subdirectory_with_clang_and_lld(source, consumer, unoptimised):
    clang = {"CC": "clang", "CXX": "clang++", "LDFLAGS": "-fuse-ld=lld"}
    check_consumer(consumer, f"-DFOLDER={source}", "-GNinja", env=clang | unoptimised)
    assert "ld.lld" in (consumer.parent / "build/CMakeCache.txt").read_text()


@pytest.mark.release
def test_fetch_content_from_git(source, consumer, unoptimised):
    check_consumer(consumer, f"-DGIT_URL={source.as_uri()}", env=unoptimised)


@pytest.mark.release
def test_the_tarball_works_without_rust(build, optimised, consumer, tmp_path):
    run("cpack", "-B", tmp_path, cwd=build, env=optimised)
    (tarball,) = tmp_path.glob(f"opsquares-{VERSION}-*.tar.gz")
    with tarfile.open(tarball) as archive:
        archive.extractall(tmp_path / "unpacked")
    (prefix,) = (tmp_path / "unpacked").iterdir()
    for tool in ["cargo", "rustc"]:
        (tmp_path / tool).symlink_to(shutil.which("false"))
    no_rust = {"PATH": f"{tmp_path}:{os.environ['PATH']}", "HOME": tmp_path}
    check_consumer(consumer, f"-DCMAKE_PREFIX_PATH={prefix}", env=no_rust)


def test_pkg_config_shared_and_fully_static(prefix, consumer):
    run("cc", "main.c", *pkg_config(prefix, "--cflags", "--libs"), "-o", "shared", cwd=consumer)
    assert run(consumer / "shared", env={"LD_LIBRARY_PATH": prefix / MULTIARCH}) == ANSWER
    flags = pkg_config(prefix, "--static", "--cflags", "--libs")
    assert "-lpthread" in flags
    run("cc", "-static", "main.c", *flags, "-o", "static", cwd=consumer)
    assert run(consumer / "static") == ANSWER


def test_the_archive_shows_only_the_api(prefix):
    def symbols(*options):
        return sorted(
            run("nm", "--defined-only", "--extern-only", "--just-symbols", *options).split()
        )

    exported = symbols("--dynamic", prefix / MULTIARCH / "libopsquares.so")
    assert "opsq_find" in exported
    assert all(name.startswith("opsq_") for name in exported)
    assert symbols(prefix / MULTIARCH / "libopsquares.a") == exported


@pytest.mark.release
@pytest.mark.parametrize("linker", ["ld.bfd", "ld.gold", "ld.lld"])
def test_the_archive_links_beside_another_rust_archive(linker, source, build, prefix, consumer):
    (unsealed,) = build.glob("cargo/*/release/libopsquares.a")
    settings = {
        "INPUT": unsealed,
        "OUTPUT": consumer / "ours.a",
        "HEADER": source / "include/opsquares.h",
    }
    settings |= {"LINKER": linker, "OBJCOPY": "objcopy", "AR": "ar"}
    definitions = [f"-D{name}={value}" for name, value in settings.items()]
    run("cmake", *definitions, "-P", source / "cmake/SealArchive.cmake")
    visible = run("nm", "--defined-only", "--extern-only", "--just-symbols", consumer / "ours.a")
    assert {name[:5] for name in visible.split()} == {"opsq_"}
    (consumer / "other.rs").write_text(
        '#[no_mangle] pub extern "C" fn other() -> bool '
        "{ std::panic::catch_unwind(|| panic!()).is_err() }"
    )
    (consumer / "other.c").write_text(
        "_Bool other(void); void abort(void);"
        "__attribute__((constructor)) static void call(void) { if (!other()) abort(); }"
    )
    run("rustc", "--crate-type=staticlib", "other.rs", cwd=consumer)
    ours = ["-Wl,--whole-archive", "ours.a", "-Wl,--no-whole-archive"]
    for archives in [[*ours, "libother.a"], ["libother.a", *ours]]:
        run(
            "cc",
            f"-fuse-ld={linker[3:]}",
            "main.c",
            "other.c",
            f"-I{prefix}/include",
            *archives,
            "-lpthread",
            "-ldl",
            "-lm",
            cwd=consumer,
        )
        assert run(consumer / "a.out") == ANSWER


@pytest.mark.release
def test_cargo_package(source, tmp_path):
    run("cargo", "package", "--locked", "--target-dir", tmp_path, cwd=source)
    assert (tmp_path / f"package/opsquares-{VERSION}/include/opsquares.h").exists()


@pytest.mark.release
def test_a_rust_plug_in_keeps_its_own_name(source, tmp_path, unoptimised):
    write_plug_in(source, tmp_path)
    run("cargo", "build", "--release", cwd=tmp_path, env=unoptimised)
    assert "libopsquares" not in run("readelf", "-d", tmp_path / "target/release/libplug_in.so")


def test_loading_and_unloading_leaks_no_thread_key(prefix, tmp_path):
    program = tmp_path / "reload"
    flags = ["-Wall", "-Wextra", "-Werror", "-pthread", "-I", prefix / "include"]
    run("cc", *flags, PROJECT / "tests/packaging/reload.c", "-ldl", "-o", program)
    assert run(program, prefix / MULTIARCH / "libopsquares.so") == "0 keys lost\n"
