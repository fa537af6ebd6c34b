//! Takes the command lines that clap alone refuses: those in a legacy encoding, and those with a
//! text or number that starts with a dash.

use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser};
use lcdbus_files::encoding;

use crate::Args;

/// Hides a dash from clap. No real argument can hold it.
const SHIELD: &str = "\0";

/// The parser of an argument that may have been shielded.
pub fn unshielded(argument: &str) -> Result<String, std::convert::Infallible> {
    Ok(argument.trim_start_matches(SHIELD).to_owned())
}

fn is_flag(argument: &str) -> bool {
    let is_name =
        |name: &str| name.is_empty() || name.starts_with(|c: char| c.is_ascii_lowercase());
    ["-h", "-V"].contains(&argument) || argument.strip_prefix("--").is_some_and(is_name)
}

fn decoded(argument: &OsString) -> OsString {
    argument.to_str().map_or_else(|| encoding::decode(argument.as_bytes()).into(), Into::into)
}

fn shielded(argument: &OsString) -> OsString {
    match argument.to_str() {
        Some(text) if text.starts_with('-') && !is_flag(text) => format!("{SHIELD}{text}").into(),
        _ => argument.clone(),
    }
}

fn parse_leniently(arguments: &[OsString]) -> Result<Args, clap::Error> {
    // A file's name must keep its bytes, so nothing is changed until it has to be.
    let error = match Args::try_parse_from(arguments) {
        Ok(args) => return Ok(args),
        Err(error) => error,
    };

    match error.kind() {
        ErrorKind::InvalidUtf8 => {
            parse_leniently(&arguments.iter().map(decoded).collect::<Vec<_>>())
        }
        ErrorKind::UnknownArgument => {
            let retried =
                Args::try_parse_from(arguments.iter().map(|word| shielded(&decoded(word))));
            retried.ok().filter(|args| args.command.takes_dashed_lists()).ok_or(error)
        }
        _ => Err(error),
    }
}

pub fn parse(arguments: &[OsString]) -> Result<Args, clap::Error> {
    let args = parse_leniently(arguments)?;
    match args.command.usage_error() {
        Some(message) => Err(Args::command().error(ErrorKind::ValueValidation, message)),
        None => Ok(args),
    }
}
