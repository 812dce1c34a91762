//! Builds the programs in `c_tests/` and in the docs against the real shared library, and runs
//! them.
//!
//! `OPSQUARES_TEST_RUNNER` may name a command to run them under, such as `valgrind`.
#![cfg(unix)]

use std::env::consts::DLL_SUFFIX;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::{env, fs};

const MAJOR: &str = env!("CARGO_PKG_VERSION_MAJOR");

/// A folder with the library under the names that the linker and the loader look for.
static SCRATCH: LazyLock<PathBuf> = LazyLock::new(|| {
    let built = env::current_exe().unwrap().with_file_name(format!("libopsquares{DLL_SUFFIX}"));
    let folder = built.with_file_name("c_tests");
    fs::create_dir_all(&folder).unwrap();
    for name in [
        format!("libopsquares{DLL_SUFFIX}"),
        format!("libopsquares.so.{MAJOR}"),
        format!("libopsquares.{MAJOR}.dylib"),
    ] {
        if !folder.join(&name).exists() {
            // Under a runner with a process for each test, another one may get there first.
            let _ = std::os::unix::fs::symlink(
                Path::new("..").join(built.file_name().unwrap()),
                folder.join(name),
            );
        }
    }
    folder
});

fn output(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(
        output.status.success(),
        "{command:?}: {}\n{}",
        output.status,
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

fn compile(source: impl AsRef<Path>) -> PathBuf {
    let source = source.as_ref();
    let is_cpp = source.extension().unwrap() == "cpp";
    let target = env!("OPSQUARES_TARGET");
    let mut build = cc::Build::new();
    build.cargo_metadata(false).target(target).host(target).opt_level(1).debug(true).cpp(is_cpp);
    build
        .std(if is_cpp { "c++17" } else { "c99" })
        .include("include")
        .warnings(true)
        .warnings_into_errors(true);
    let program = SCRATCH.join(source.file_stem().unwrap());
    let mut command = build.get_compiler().to_command();
    command
        .args(["-pedantic", "-Wshadow", "-pthread"])
        .arg(source)
        .arg("-o")
        .arg(&program)
        .arg("-L")
        .arg(&*SCRATCH);
    output(command.arg(format!("-Wl,-rpath,{}", SCRATCH.display())).args([
        "-lopsquares",
        "-ldl",
        "-lm",
    ]));
    program
}

fn run(source: impl AsRef<Path>) -> String {
    let runner = env::var("OPSQUARES_TEST_RUNNER").unwrap_or_default();
    output(Command::new("env").args(runner.split_whitespace()).arg(compile(source)))
}

#[test]
fn api() {
    run("c_tests/api.c");
}

#[test]
fn api_results() {
    run("c_tests/results.c");
}

#[test]
fn api_repeats() {
    run("c_tests/repeats.c");
}

#[test]
fn embedding() {
    run("c_tests/embedding.c");
}

#[test]
fn embedding_polls() {
    run("c_tests/polls.c");
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Linux's affinity masks and cgroups")]
fn guest() {
    run("c_tests/guest.c");
}

#[test]
#[cfg_attr(not(all(target_os = "linux", target_env = "gnu")), ignore = "needs glibc")]
fn floating_point_traps() {
    run("c_tests/traps.c");
}

#[test]
fn cpp_wrapper() {
    run("c_tests/wrapper.cpp");
}

#[test]
fn released_abi_is_kept() {
    run("c_tests/abi.c");
}

/// It replaces the allocator and counts leaks itself, so it takes no runner.
#[test]
#[cfg_attr(not(all(target_os = "linux", target_env = "gnu")), ignore = "needs glibc")]
fn exhaustion() {
    let program = compile("c_tests/exhaustion.c");
    for engine_under_a_cap in [None, Some("0"), Some("1"), Some("2")] {
        output(Command::new(&program).args(engine_under_a_cap));
    }
}

/// The text of the first fenced block in `language`, and what follows it.
fn fenced<'a>(text: &'a str, language: &str) -> (&'a str, &'a str) {
    text.split_once(&format!("```{language}\n")).unwrap().1.split_once("```\n").unwrap()
}

#[test]
fn the_programs_in_the_docs_print_what_the_docs_say() {
    for (page, language) in [("README.md", "c"), ("docs/api.md", "c"), ("docs/api.md", "cpp")] {
        let text = fs::read_to_string(page).unwrap();
        let (program, rest) = fenced(&text, language);
        let source = SCRATCH.join(format!("documented_{language}.{language}"));
        fs::write(&source, program).unwrap();
        assert_eq!(run(&source), fenced(rest, "text").0, "{page}");
    }
}

#[test]
fn the_committed_header_is_current() {
    let generated = concat!(env!("OUT_DIR"), "/opsquares.h");
    let [fresh, committed] =
        [generated, "include/opsquares.h"].map(|path| fs::read_to_string(path).unwrap());
    assert!(
        fresh.lines().eq(committed.lines()),
        "the header is stale; refresh it with\n    cp {generated} include/"
    );
}

/// The identifiers with a prefix, outside `//` comments, sorted.
fn names(path: &str, prefix: &str) -> Vec<String> {
    let text = fs::read_to_string(path).unwrap();
    let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
    let words = code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_'));
    let mut names: Vec<_> =
        words.filter(|word| word.starts_with(prefix)).map(String::from).collect();
    names.sort();
    names.dedup();
    names
}

#[test]
fn every_name_in_the_header_is_in_the_abi_record() {
    for prefix in ["opsq_", "OPSQ_"] {
        let mut declared = names("include/opsquares.h", prefix);
        declared.retain(|name| name != "OPSQ_VERSION_MINOR" && name != "OPSQ_VERSION_PATCH");
        assert_eq!(declared, names("c_tests/abi.c", prefix), "add what is new to c_tests/abi.c");
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "reads ELF")]
fn the_library_has_a_soname_and_exports_only_the_api() {
    let library = SCRATCH.join("libopsquares.so");
    let dynamic = output(Command::new("readelf").env("LC_ALL", "C").arg("-d").arg(&library));
    assert!(dynamic.contains(&format!("soname: [libopsquares.so.{MAJOR}]")), "{dynamic}");

    let header = fs::read_to_string("include/opsquares.h").unwrap();
    let mut functions = names("include/opsquares.h", "opsq_");
    functions.retain(|name| header.contains(&format!("{name}(")));
    let symbols =
        output(Command::new("nm").env("LC_ALL", "C").args(["-D", "--defined-only"]).arg(&library));
    assert_eq!(
        symbols.lines().filter_map(|line| line.rsplit(' ').next()).collect::<Vec<_>>(),
        functions
    );
}
