//! The command line.

use crate::Result;
use std::ffi::OsString;
use std::path::PathBuf;

pub const USAGE: &str = "\
usage: squares [--repeats | --runs | --approx] [--column NAME] [--decimal MARK] [FILE]

Lists the order-preserving squares of the numbers in FILE, or of a built-in melody.
FILE is a list of numbers, or a table with commas, semicolons or tabs.

  --repeats       list each repeat once, flaws and all: seasons, beats, cycles
  --runs          list each flawless repeat once
  --approx        list approximate runs
  --column NAME   read this column, given by its name or its number from 1
  --decimal MARK  'point' or 'comma', where the file leaves that in doubt";

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Job {
    #[default]
    Squares,
    Runs,
    ApproxRuns,
    Repeats,
    Help,
}

#[derive(Default)]
pub struct Options {
    pub job: Job,
    pub column: Option<String>,
    pub decimal_mark: Option<char>,
    pub path: Option<PathBuf>,
}

impl Options {
    pub fn parse(mut arguments: impl Iterator<Item = OsString>) -> Result<Self> {
        let mut options = Self::default();
        while let Some(argument) = arguments.next() {
            let text = argument.to_string_lossy();
            let (flag, attached) =
                text.split_once('=').map_or((&*text, None), |(flag, value)| (flag, Some(value)));
            let mut value = || {
                let next = || arguments.next().map(|value| value.to_string_lossy().into_owned());
                attached.map(str::to_owned).or_else(next).ok_or(format!("{flag} needs a value"))
            };
            match flag {
                "--help" => return Ok(Self { job: Job::Help, ..options }),
                "--runs" => options.choose(Job::Runs)?,
                "--approx" => options.choose(Job::ApproxRuns)?,
                "--repeats" => options.choose(Job::Repeats)?,
                "--column" => options.column = Some(value()?),
                "--decimal" => match &*value()? {
                    "point" | "." => options.decimal_mark = Some('.'),
                    "comma" | "," => options.decimal_mark = Some(','),
                    other => Err(format!("--decimal takes 'point' or 'comma', not {other:?}"))?,
                },
                _ if flag.starts_with("--") && !PathBuf::from(&argument).exists() => {
                    Err(format!("there is no option {flag}; see --help"))?
                }
                _ if options.path.is_some() => Err("give one file; see --help")?,
                _ => options.path = Some(argument.into()),
            }
        }
        if options.path.is_none() && options.column.is_some() {
            Err("--column needs a file")?
        }
        Ok(options)
    }

    fn choose(&mut self, job: Job) -> Result<()> {
        if ![Job::Squares, job].contains(&self.job) {
            Err("choose one of --repeats, --runs and --approx")?
        }
        self.job = job;
        Ok(())
    }
}
