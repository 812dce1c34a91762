//! The command line.

use clap::{Arg, ArgAction, Command, value_parser};
use std::ffi::OsString;
use std::path::PathBuf;

#[derive(Clone, Copy)]
pub enum Job {
    Squares,
    Runs,
    Repeats,
}

pub struct Options {
    pub job: Job,
    pub column: Option<String>,
    pub decimal_mark: Option<char>,
    pub path: Option<PathBuf>,
}

fn command() -> Command {
    let flag = |name: &'static str| Arg::new(name).long(name).action(ArgAction::SetTrue);
    let setting = |name: &'static str| Arg::new(name).long(name).requires("FILE");
    Command::new("squares")
        .about("Lists the order-preserving squares of the numbers in FILE, or of a built-in melody")
        .args([
            flag("repeats").help("List each repeat once, flaws and all: seasons, beats, cycles"),
            flag("runs").help("List each flawless repeat once").conflicts_with("repeats"),
            setting("column").help("Read this column, given by its name or its number from 1"),
            setting("decimal")
                .help("The decimal mark, where the file leaves that in doubt")
                .value_parser(["point", "comma"]),
            Arg::new("FILE")
                .help("A list of numbers, or a table with commas, semicolons or tabs")
                .value_parser(value_parser!(PathBuf)),
        ])
}

impl Options {
    /// The first argument is the program's name.
    pub fn parse(arguments: impl Iterator<Item = OsString>) -> Result<Self, clap::Error> {
        let mut given = command().try_get_matches_from(arguments)?;
        let job = match (given.get_flag("repeats"), given.get_flag("runs")) {
            (true, _) => Job::Repeats,
            (_, true) => Job::Runs,
            _ => Job::Squares,
        };
        let mark = |name: String| if name == "comma" { ',' } else { '.' };
        Ok(Self {
            job,
            column: given.remove_one("column"),
            decimal_mark: given.remove_one("decimal").map(mark),
            path: given.remove_one("FILE"),
        })
    }
}
