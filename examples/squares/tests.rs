//! Files as people and spreadsheets save them.

use crate::options::Options;
use crate::table;
use opsquares::{Query, Sequence};

fn options(arguments: &str) -> Result<Options, String> {
    let words = ["squares"].into_iter().chain(arguments.split_whitespace());
    Options::parse(words.map(Into::into)).map_err(|error| error.to_string())
}

fn read(bytes: impl AsRef<[u8]>, arguments: &str) -> Result<Sequence, String> {
    table::read(bytes.as_ref(), &options(&format!("{arguments} file"))?, &mut drop)
        .map_err(|error| error.to_string())
}

fn values(bytes: impl AsRef<[u8]>, arguments: &str) -> String {
    let sequence = read(bytes, arguments).unwrap();
    let all = 0..sequence.len();
    let floats = sequence.values::<f64>(all.clone()).unwrap_or_else(|_| {
        let whole = sequence.values::<i64>(all).unwrap();
        whole.iter().map(|whole| whole.map(|whole| whole as f64)).collect()
    });
    let shown = floats.iter().map(|value| value.map_or("_".into(), |value| value.to_string()));
    shown.collect::<Vec<_>>().join(" ")
}

fn error(bytes: impl AsRef<[u8]>, arguments: &str) -> String {
    read(bytes, arguments).err().unwrap()
}

#[test]
fn a_list_is_read_however_it_was_saved() {
    for bytes in [
        &b"1 2 3\n4"[..],
        b"\xef\xbb\xbf1\r\n2\r\n3.0\t4e0\r\n",
        b"\xff\xfe1\0 \x002\0 \x003\0 \x004\0",
        b"1\t2\t3\t4",
        b"1,2,3,4\n",
        b"Daily sales\n\"\"\nvalue\r\"1\"\r\"2\"\r\r3\r4",
    ] {
        assert_eq!(values(bytes, ""), "1 2 3 4");
    }
    let large = read("9007199254740992 9007199254740993 NaN 1", "").unwrap();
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
    let text = "day,Sales\n1,7\n5,9\n3,8\n";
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
fn rows_go_by_their_dates_and_totals_are_left_out() {
    for text in [
        "month;sold\n2024-01;1 007 kg\n2024-02;9 kg\nTotal;1 016 kg\n2024-04;8 kg\nSource: the till\n",
        "01/04/2024,8\n01/01/2024,1007\n01/02/2024,9\n",
        "Apr 2024\t8\nFeb 2024\t9\nJan 2024\t1007\n",
        "2024-03-31T01:00:00+01:00,1007\n2024-03-31T03:00:00+02:00,9\n2024-03-31T05:00:00+02:00,8\n",
        "year sold\n2001 1007\n2002 9\n2004 8\n",
    ] {
        assert_eq!(values(text, "--repeats"), "1007 9 _ 8", "{text}");
        assert_eq!(values(text, "--runs"), "1007 9 8", "{text}");
    }
    assert_eq!(values("sold\n1 007\n9\n", ""), "1007 9");
}

#[test]
fn what_is_in_doubt_is_an_error_with_its_line() {
    for (text, expected) in [
        ("", "there is no number"),
        ("sold\n1 234\n2 345\n", "line 2: a blank may set apart"),
        ("sold\n-\n7\n8\n", "line 2: \"-\" is not a number"),
        ("sold\n#DIV/0!\n7\n8\n", "line 2: \"#DIV/0!\" is not a number"),
        ("2024-01,7\n2024-02,8\n2024-02,9\n", "line 3: 2024-02 is on line 2 too"),
        ("day,n\n1,7\n3,8\n6,9\n8,9\n", "line 4: 6 is out of step"),
        ("2024-01,7\nsoon,8\n2024-03,9\n", "line 2: \"soon\" is no date"),
        ("1 2 x\n3 4\n", "line 1: \"x\" is not a number"),
        ("1e999", "line 1: 1e999 does not fit a 64-bit float"),
        ("0.5 9007199254740993", "line 1: 9007199254740993 does not fit"),
        ("day,sales\n\nMon,7\n\nTue,seven\nWed,8\n", "line 5: \"seven\""),
        ("date,sales\n2024-01,x\n2024-02,7\n2024-03,8\n", "line 2: \"x\""),
        ("day,sales\nMon,7\nTue,8\nWed,1,234\nThu,8\nFri,9\nSat,2\n", "line 4: there are 3 cells"),
        ("day,sales\n\"Mon,7\nTue,8\n", "line 2: a quoted cell"),
        ("a,2 kg\nb,2 g\n", "line 2: \"2 g\" has another unit"),
    ] {
        assert!(error(text, "").starts_with(expected), "{text}: {}", error(text, ""));
    }
    assert_eq!(error(b"1\r\xe9", ""), "line 2: \"\u{fffd}\" is not a number");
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
