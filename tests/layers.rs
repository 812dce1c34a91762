//! The rules of the source tree that the compiler does not hold.

use std::fs;
use std::path::{Path, PathBuf};

const GROUND: [&str; 5] = ["model", "sys", "simd", "sequence", "suffix_tree"];
const JOBS: [&str; 4] = ["index", "repeats", "squares", "streams"];

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

/// Each file of a layer, without its comments and unit tests.
fn code(layer: &str) -> Vec<(PathBuf, String)> {
    let read = |path: PathBuf| {
        let text = fs::read_to_string(&path).unwrap();
        let lines = text.lines().take_while(|&line| line != "#[cfg(test)]");
        (path, lines.filter(|line| !line.trim_start().starts_with("//")).collect())
    };
    let files = files(&Path::new("src").join(layer)).into_iter();
    files.filter(|path| !path.ends_with("tests.rs")).map(read).collect()
}

#[test]
fn each_layer_imports_only_those_before_it_and_no_job_another() {
    let layers = [&GROUND[..], &JOBS, &["ffi"]].concat();
    assert_eq!(fs::read_dir("src").unwrap().count(), layers.len() + 1, "the layers and lib.rs");
    for (depth, layer) in layers.iter().enumerate() {
        let below = if JOBS.contains(layer) { &GROUND } else { &layers[..depth] };
        for (path, text) in code(layer) {
            for import in text.split("crate::").skip(1) {
                let name = import.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
                assert!(name == *layer || below.contains(&name), "{path:?} imports crate::{name}");
            }
        }
    }
}

#[test]
fn each_room_of_an_engine_imports_only_those_before_it() {
    let repeats = ["align", "exact", "order"];
    let scan = ["short", "verify", "slopes", "periodic", "sampling"];
    for (folder, rooms) in [("repeats", &repeats[..]), ("squares/scan", &scan)] {
        let engine = folder.rsplit('/').next().unwrap();
        for (depth, room) in rooms.iter().enumerate() {
            for (path, text) in code(&format!("{folder}/{room}")) {
                for later in &rooms[depth + 1..] {
                    let imports = |from: &str| text.contains(&format!("{from}::{later}"));
                    assert!(!imports(engine) && !imports("super"), "{path:?} imports {later}");
                }
            }
        }
    }
}

#[test]
fn the_kinds_of_repeat_share_their_loops_and_know_nothing_of_each_other() {
    for (path, text) in
        code("repeats").into_iter().filter(|(path, _)| !path.ends_with("repeats/mod.rs"))
    {
        for kind in ["exact", "order"] {
            assert!(!text.contains(&format!("{kind}::")), "{path:?} imports {kind}");
        }
    }
}

/// That is undefined behaviour which no tool short of Miri sees.
#[test]
fn no_slice_is_made_of_a_buffer_that_c_may_have_left_uninitialised() {
    for (path, text) in code("ffi") {
        assert!(!text.contains("from_raw_parts_mut"), "{path:?} should use `Output`");
    }
}
