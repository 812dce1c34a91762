//! Files as people and spreadsheets save them.

use crate::options::Options;
use crate::table;
use opsquares::{Query, Sequence};

fn options(arguments: &str) -> Result<Options, String> {
    let words = ["squares"].into_iter().chain(arguments.split_whitespace());
    Options::parse(words.map(Into::into)).map_err(|error| error.to_string())
}

/// The sequence or the error, and the warnings.
fn read(bytes: impl AsRef<[u8]>, arguments: &str) -> (Result<Sequence, String>, Vec<String>) {
    let (options, mut notes) = (options(&format!("{arguments} file")).unwrap(), Vec::new());
    let sequence = table::read(bytes.as_ref(), &options, &mut |note| notes.push(note));
    notes.retain(|note| note.starts_with("warning"));
    (sequence.map_err(|error| error.to_string()), notes)
}

fn values(bytes: impl AsRef<[u8]>, arguments: &str) -> String {
    let sequence = read(bytes, arguments).0.unwrap();
    let all = 0..sequence.len();
    let floats = sequence.values::<f64>(all.clone()).unwrap_or_else(|_| {
        sequence
            .values::<i64>(all)
            .unwrap()
            .iter()
            .map(|whole| whole.map(|whole| whole as f64))
            .collect()
    });
    let shown = floats.iter().map(|value| value.map_or("_".into(), |value| value.to_string()));
    shown.collect::<Vec<_>>().join(" ")
}

fn error(bytes: impl AsRef<[u8]>, arguments: &str) -> String {
    read(bytes, arguments).0.err().unwrap()
}

#[test]
fn a_list_is_read_however_it_was_saved() {
    for bytes in [
        &b"1 2\n3 4"[..],
        b"\xef\xbb\xbf1\r\n2\r\n\r\n3.0\t4e0\r\n",
        b"\xff\xfe1\0 \x002\0 \x003\0 \x004\0",
        b"1\t2\t3\t4",
        b"1,2,3,4\n",
        b"Daily sales\nvalue\r\"1\"\r\"2\"\r3\r4",
    ] {
        assert_eq!(values(bytes, ""), "1 2 3 4");
    }
    assert_eq!(values("", ""), "");
    let large = read("9007199254740992 9007199254740993 NaN 1", "").0.unwrap();
    assert_eq!(large.count(&Query::new()), Ok(1));
}

#[test]
fn a_table_with_one_column_of_numbers_needs_no_option() {
    for text in [
        "date,sales\n2024-01-01,1.5\n2024-01-02,NA\n2024-01-03,\"1,234.5\"\n",
        "Sales 2024,\n,\ndate,sales\n2024-01-01,1.5\n2024-01-02,\n,\n2024-01-03,1234.5\n",
        "Umsatz\n\nTag;Wert\n01.01.2024;1,5\n02.01.2024;\n03.01.2024;1.234,5\n",
        "Mon\t$1.50\nTue\t#N/A\nWed\t$1,234.50\n",
        "month,2024\n2024-01,1.5\n2024-02,\n2024-03,1234.5\n",
        "sales\n1.5\n\"\"\n1234.5\n",
        "2024-01-01 1.5\n2024-01-02 NA\n2024-01-03 1234.5\n",
    ] {
        assert_eq!(values(text, ""), "1.5 _ 1234.5", "{text}");
    }
    assert_eq!(values("date,sales\n2024-01,\n2024-02,NA\n2024-03,7\n", ""), "_ _ 7");
    assert_eq!(values("day,sales\nMon,\nTue,7\n", ""), "_ 7");
}

#[test]
fn several_columns_are_named_and_one_is_chosen() {
    let text = "day,Sales\n1,7\n2,9\n3,8\n";
    assert!(error(text, "").contains(r#"1 ("day"), 2 ("Sales"). Choose one with --column"#));
    for arguments in ["--column Sales", "--column=sales", "--column 2"] {
        assert_eq!(values(text, arguments), "7 9 8");
    }
    assert!(error(text, "--column 3").contains("no column \"3\""));
    assert!(error("1\t7\n2\t9\n", "").contains("several columns"));
    assert_eq!(values(",0\n0,7\n1,9\n2,8\n", "--column 2"), "7 9 8");
    assert_eq!(values("1 7\n2 9\n3 8\n", "--column 2"), "7 9 8");
}

#[test]
fn what_is_in_doubt_gets_a_warning() {
    for (text, expected, warning) in [
        ("1 7\n2 9\n3 8\n", "1 7 2 9 3 8", "like a table of 2 columns"),
        ("sales\n7\n\n8\n", "7 8", "line 3 is empty"),
        ("day,sales\nMon,7\nTue,9\nTotal,16\n", "7 9", "line 4 looks like a total"),
    ] {
        assert_eq!(values(text, ""), expected);
        assert!(matches!(&read(text, "").1[..], [only] if only.contains(warning)), "{text}");
    }
    assert!(read("1 7 2 9\n3 8\n", "").1.is_empty());
}

#[test]
fn a_decimal_mark_is_never_guessed() {
    assert!(error("value\n1,5\n2,25\n3,5\n", "").contains("--decimal comma"));
    assert_eq!(values("value\n1,5\n2,25\n3\n", "--decimal comma"), "1.5 2.25 3");
    let text = "day;value\nMon;987\nTue;1.234\n";
    assert!(error(text, "").starts_with("line 3: 1.234 can be read in two ways"));
    assert_eq!(values(text, "--decimal comma"), "987 1234");
    assert_eq!(values(text, "--decimal point"), "987 1.234");
}

#[test]
fn anything_else_is_an_error_with_its_line() {
    assert_eq!(error(b"1\r\xe9", ""), "line 2: \"\u{fffd}\" is not a number");
    assert_eq!(error("1 2 x\n3 4\n", ""), "line 1: \"x\" is not a number");
    assert_eq!(error("1e999", ""), "line 1: 1e999 does not fit a 64-bit float");
    assert!(error("0.5 9007199254740993", "").contains("does not fit"));
    assert!(error("day,sales\n\nMon,7\n\nTue,seven\nWed,8\n", "").starts_with("line 5: \"seven\""));
    assert!(
        error("date,sales\n2024-01,x\n2024-02,7\n2024-03,8\n", "").starts_with("line 2: \"x\"")
    );
    assert!(
        error("day,sales\nMon,7\nTue,1,234\nWed,8\n", "--column 2")
            .starts_with("line 3: there are 3 cells")
    );
    assert!(error("day,sales\n\"Mon,7\nTue,8\n", "").starts_with("line 2: a quoted cell"));
    assert!(error("only words\n", "").contains("no column of numbers"));
}

#[test]
fn options_that_make_no_sense_are_named() {
    for (arguments, message) in [
        ("--runs --help", "--decimal"),
        ("--runs --repeats", "'--runs' cannot be used with '--repeats'"),
        ("file --column", "a value is required for '--column"),
        ("--column 2", "<FILE>"),
        ("--decimal dot file", "point, comma"),
        ("--colour", "unexpected argument '--colour'"),
        ("one two", "unexpected argument 'two'"),
    ] {
        assert!(options(arguments).err().unwrap().contains(message));
    }
}
