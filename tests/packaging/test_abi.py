"""Holds each restatement of the C header to the header: signatures, and every field's offset.

cgo checks Go's calls itself, and `same_layout!` in `src/ffi` checks Rust's records.
"""

import re
import shutil
import sys

import pytest
from shell import GO, JULIA, MULTIARCH, PROJECT, STRICT, run

HEADER = re.sub("//.*", "", (PROJECT / "include/opsquares.h").read_text())
RECORDS = {
    name: re.findall(r"(\w+);", body)
    for body, name in re.findall(r"typedef struct \{(.*?)\} opsq_(\w+);", HEADER, re.DOTALL)
}
# What a type is to the calling convention. Any other must be a pointer.
PLAIN = {
    "void": "void Cvoid None",
    "status": "opsq_status i32 Int32 c_int",
    "size": "size_t usize Csize_t c_ulong",
    "u32": "uint32_t u32 UInt32 c_uint",
    "double": "double f64 Float64 c_double",
}
POINTER = r".*\*.*|opsq_\w+_fn|Handle|Callback|Pointer|Cstring|(Ptr|Ref)\{.*|c_(void|char)_p"


def passed_as(*types):
    def one(name):
        plain = [kind for kind, names in PLAIN.items() if name in names.split()]
        assert plain or re.fullmatch(POINTER, name), name
        return plain[0] if plain else "pointer"

    return [one(name.strip()) for name in types]


FUNCTIONS = {
    name: passed_as(result, *re.findall(r"([^,]*?[\s*])\w+(?:,|$)", parameters.strip()))
    for result, name, parameters in re.findall(
        r"^(?!typedef)(\w[\w ]*[ *])(opsq_\w+)\((.*?)\);", HEADER, re.DOTALL | re.MULTILINE
    )
}


def assert_as_in_the_header(signatures, at_least):
    assert len(signatures) >= at_least
    assert signatures == [(name, FUNCTIONS[name]) for name, _ in signatures]


def camel(name):
    return name.title().replace("_", "")


def layouts(names, size, field):
    """An expression for each record's size, and for each field's offset and size."""
    return [
        part
        for name in names
        for part in [size(name), *(one for key in RECORDS[name] for one in field(name, key))]
    ]


@pytest.fixture
def in_c(tmp_path):
    def measure(names):
        parts = layouts(
            names,
            lambda name: f"sizeof(opsq_{name})",
            lambda name, key: [
                f"offsetof(opsq_{name}, {key})",
                f"sizeof(((opsq_{name} *)0)->{key})",
            ],
        )
        prints = "".join(f'printf("%zu ", {part});' for part in parts)
        code = f"#include <opsquares.h>\n#include <stdio.h>\nint main(void) {{ {prints} }}\n"
        (tmp_path / "layout.c").write_text(code)
        run("cc", *STRICT.split(), f"-I{PROJECT}/include", "layout.c", cwd=tmp_path)
        return run(tmp_path / "a.out").split()

    assert len(RECORDS) >= 8
    return measure


@pytest.fixture
def python(prefix, tmp_path):
    package = shutil.copytree(PROJECT / "bindings/python/src/opsquares", tmp_path / "opsquares")
    shutil.copy(prefix / MULTIARCH / "libopsquares.so", package)
    return lambda code: run(sys.executable, "-c", code, cwd=tmp_path)


def test_the_fuzz_target_declares_what_the_header_does():
    text = (PROJECT / "tests/fuzz/declarations.rs").read_text()
    text = re.sub(r"Option<extern[^>]*->[^>]*>", "Callback", text)
    found = re.findall(r"fn (opsq_\w+)\((.*?)\)(?:\s+-> (\w+))?;", text, re.DOTALL)
    signatures = [
        (name, passed_as(result or "void", *re.findall(": ([^,]+)", parameters)))
        for name, parameters, result in found
    ]
    assert_as_in_the_header(signatures, text.count("fn opsq_"))


def test_julia_calls_what_the_header_declares():
    text = "".join(path.read_text() for path in (PROJECT / "bindings/julia/src").glob("*.jl"))
    found = re.findall(r"ccall\(\(:(\w+), LIBRARY\), (\w+),\s+\((.*?)\)", text, re.DOTALL)
    signatures = [
        (name, passed_as(result, *filter(str.strip, parameters.split(","))))
        for name, result, parameters in found
    ]
    assert_as_in_the_header(signatures, text.count("ccall((:"))


def test_python_declares_what_the_header_does(python):
    lines = python(
        "from opsquares._library import c\n"
        "for name, function in vars(c).items():\n"
        "    if name.startswith('opsq_'):\n"
        "        types = [function.restype, *function.argtypes]\n"
        "        print(name, *(getattr(one, '__name__', one) for one in types))"
    )
    signatures = [(name, passed_as(*types)) for name, *types in map(str.split, lines.splitlines())]
    assert_as_in_the_header(signatures, 74)


def test_python_has_the_layout_of_every_record(python, in_c):
    def dtype(name):
        return "C_REPEAT_DTYPE" if name == "repeat" else f"{name.upper()}_DTYPE"

    parts = layouts(
        RECORDS,
        lambda name: f"{dtype(name)}.itemsize",
        lambda name, key: [f"{dtype(name)}.fields['{key}'][1]", f"{dtype(name)}['{key}'].itemsize"],
    )
    printed = python(f"from opsquares._results import *\nprint({', '.join(parts)})")
    assert printed.split() == in_c(RECORDS)


def test_julia_has_the_layout_of_every_record(source, prefix, in_c, tmp_path):
    parts = layouts(
        RECORDS,
        lambda name: f'sizeof(record("{camel(name)}"))',
        lambda name, key: [f'field(record("{camel(name)}"), :{key})...'],
    )
    script = f"""
        include("{source}/bindings/julia/src/OpSquares.jl")
        known(name) = isdefined(OpSquares, Symbol("Raw", name)) ? "Raw" * name : name
        record(name) = getfield(OpSquares, Symbol(known(name)))
        function field(T, key)
            # A field that a record lacks is in the record that it ends with.
            at = key in fieldnames(T) ? Base.fieldindex(T, key) : fieldcount(T)
            inner = fieldtype(T, at)
            offset, size = key in fieldnames(T) ? (0, sizeof(inner)) : field(inner, key)
            return fieldoffset(T, at) + offset, size
        end
        print(join(Int[{", ".join(parts)}], " "))
    """
    library = prefix / MULTIARCH / "libopsquares.so"
    variables = {"OPSQUARES_LIBRARY": library, "JULIA_DEPOT_PATH": tmp_path}
    assert run(JULIA, "-e", script, env=variables).split() == in_c(RECORDS)


def test_go_has_the_layout_of_every_record(source, installed, in_c, tmp_path):
    # Go reads repeats into C's own record.
    names = [name for name in RECORDS if name != "repeat"]
    parts = layouts(
        names,
        lambda name: f"unsafe.Sizeof(ops.{camel(name)}{{}})",
        lambda name, key: [
            f"unsafe.{measure}(ops.{camel(name)}{{}}.{camel(key)})"
            for measure in ["Offsetof", "Sizeof"]
        ],
    )
    package = shutil.copytree(source / "bindings/go", tmp_path / "package")
    module = run(GO, "list", "-m", cwd=package).strip()
    (package / "layout").mkdir()
    (package / "layout/main.go").write_text(
        f'package main\nimport ("fmt"; "unsafe"; ops "{module}")\n'
        f"func main() {{ fmt.Println({', '.join(parts)}) }}\n"
    )
    assert run(GO, "run", "./layout", cwd=package, env=installed).split() == in_c(names)
