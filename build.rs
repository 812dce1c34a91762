//! Generates the C header into `OUT_DIR`, names the shared library for the loader, and says
//! whether the target has NEON.

use std::env;
use std::error::Error;
use std::path::Path;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=src/ffi");
    println!("cargo::rerun-if-changed=cbindgen.toml");
    generate_header()?;
    name_shared_library()?;
    choose_neon()?;
    // The tests compile C programs for the same target.
    println!("cargo::rustc-env=OPSQUARES_TARGET={}", env::var("TARGET")?);
    Ok(())
}

/// The back end reads lanes as little-endian, and writes a pair of sizes as two 64-bit integers.
fn choose_neon() -> Result<(), Box<dyn Error>> {
    println!("cargo::rustc-check-cfg=cfg(neon)");
    let features = env::var("CARGO_CFG_TARGET_FEATURE").unwrap_or_default();
    if env::var("CARGO_CFG_TARGET_ARCH")? == "aarch64"
        && env::var("CARGO_CFG_TARGET_ENDIAN")? == "little"
        && env::var("CARGO_CFG_TARGET_POINTER_WIDTH")? == "64"
        && features.split(',').any(|feature| feature == "neon")
    {
        println!("cargo::rustc-cfg=neon");
    }
    Ok(())
}

fn generate_header() -> Result<(), Box<dyn Error>> {
    let mut config = cbindgen::Config::from_file("cbindgen.toml")?;
    let mut version =
        String::from("\n// The version of this header. opsq_version gives the library's.");
    for part in ["MAJOR", "MINOR", "PATCH"] {
        let number = env::var(format!("CARGO_PKG_VERSION_{part}"))?;
        version += &format!("\n#define OPSQ_VERSION_{part} {number}");
    }
    config.after_includes = Some(version);
    // Parsing the module rather than the crate keeps cbindgen from running Cargo inside Cargo.
    let header =
        cbindgen::Builder::new().with_config(config).with_src("src/ffi/mod.rs").generate()?;
    header.write_to_file(Path::new(&env::var("OUT_DIR")?).join("opsquares.h"));
    Ok(())
}

/// Without a name of its own, programs record the path that the library was linked from.
///
/// Cargo passes `rustc-link-arg-cdylib` on to every shared library that depends on this crate, so
/// the name must not go that way. `rustc-link-arg` stays here; a test program ignores it.
fn name_shared_library() -> Result<(), Box<dyn Error>> {
    let (major, version) = (env!("CARGO_PKG_VERSION_MAJOR"), env!("CARGO_PKG_VERSION"));
    // A Windows import library holds the DLL's bare name already.
    if env::var("CARGO_CFG_TARGET_VENDOR")? == "apple" {
        println!("cargo::rustc-link-arg=-Wl,-install_name,@rpath/libopsquares.{major}.dylib");
        // The linker refuses these for a program, so they have to go that way. They are left out
        // when this crate is built only as a dependency.
        if option_env!("CARGO_PRIMARY_PACKAGE").is_some() {
            println!("cargo::rustc-link-arg-cdylib=-Wl,-compatibility_version,{major}.0.0");
            println!("cargo::rustc-link-arg-cdylib=-Wl,-current_version,{version}");
        }
    } else if env::var_os("CARGO_CFG_UNIX").is_some() {
        println!("cargo::rustc-link-arg=-Wl,-soname,libopsquares.so.{major}");
    }
    Ok(())
}
