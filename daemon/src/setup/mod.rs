//! `--setup`: finds the display with the user's help, writes the configuration and starts the services.
//!
//! It shows the attempts of `--diagnose`, and keeps to its rules of what may be touched. If it ends
//! early, it undoes all that it has changed.

mod board;
mod buses;
mod dialogue;
mod draft;
mod file;
mod finish;
mod host;
mod i2c;
mod interview;
mod keys;
mod lines;
mod manual;
mod pins;
mod stop;
mod terminal;
mod trial;
mod unattended;

pub use board::Board;
pub use dialogue::Dialogue;
pub use draft::Draft;
pub use host::Host;
pub use interview::{Interview, Wish};
pub use stop::{Result, Stop};
pub use terminal::Terminal;

use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;

use lcdbus_driver::catalogue;
use lcdbus_driver::devices::Linux;
use lcdbus_files::printable;

use crate::args::Args;
use crate::config::{self, DEFAULT_PATH, Files};
use crate::error::DaemonError;
use file::ConfigFile;

const GREETING: &str = "\
This finds your display and sets it up. Enter alone takes the answer in brackets.
Ctrl-C ends it at any time, and leaves all as it was.";

fn wish(words: &[String]) -> std::result::Result<Wish, String> {
    let Some(name) = words.first() else { return Ok(Wish::default()) };
    let module = catalogue::find(name).ok_or_else(|| config::unknown_module(name))?;
    let wiring = words.get(1).map(|word| config::wiring_named(module, word)).transpose()?;
    Ok(Wish { module: Some(module), wiring })
}

/// The file is replaced as a whole, with all that the user has put into it.
fn confirm_replacement(path: &Path, dialogue: &mut Dialogue) -> Result {
    let has_displays =
        Files(vec![path.to_owned()]).load().map_or(true, |configs| !configs.is_empty());
    if !path.exists() || !has_displays {
        return Ok(());
    }

    dialogue.say(format_args!(
        "\n{} is already filled in. This replaces all of it with one display, and keeps a copy.",
        printable(path)
    ));
    if dialogue.confirm("Go on?", true)? { Ok(()) } else { Err(Stop::Interrupted) }
}

fn command_for(named: Option<&Path>) -> String {
    match named {
        Some(path) => {
            format!("lcdbusd --config '{}' --setup", printable(path).replace('\'', r"'\''"))
        }
        None => "sudo lcdbusd --setup".to_owned(),
    }
}

fn set_up(
    args: &Args,
    wish: Wish,
    file: &mut ConfigFile,
    host: &mut Host,
    terminal: &mut dyn Terminal,
) -> Result {
    let named = args.config.as_deref();
    let mut interview = Interview {
        dialogue: Dialogue(terminal),
        board: Board { root: "/".into() },
        hardware: Arc::new(Linux::new("setup")),
        host,
        command: command_for(named),
        tests_shown: 0,
    };

    let text = match wish.module {
        Some(module) if args.yes => {
            let wiring = wish.wiring.unwrap_or(config::wirings_of(module)[0]);
            interview.run_unattended(Draft::new(module, wiring))?
        }
        _ => {
            interview.dialogue.say(GREETING);
            confirm_replacement(named.unwrap_or(Path::new(DEFAULT_PATH)), &mut interview.dialogue)?;
            interview.run(wish)?
        }
    };

    let mut dialogue = Dialogue(terminal);
    let result = finish::put_in_force(&text, named, file, host, &mut dialogue);
    if matches!(result, Err(Stop::Failed(_))) && !args.yes {
        dialogue.say(format_args!(
            "This could not be put in force. Keep it, to save the questions next time:\n\n{text}"
        ));
    }
    result
}

/// Refuses what can be refused before anything is asked or changed.
fn prepare(args: &Args, words: &[String]) -> Result<(Wish, ConfigFile)> {
    let wish = wish(words).map_err(DaemonError::Config)?;
    if args.yes && wish.module.is_none() {
        let message =
            "--yes needs a module, as in `--setup ssd1306-128x64 --yes`; --list-modules names them";
        return Err(DaemonError::Config(message.to_owned()).into());
    }

    let path = args.config.as_deref().unwrap_or(Path::new(DEFAULT_PATH));
    if args.config.is_none() {
        if !nix::unistd::geteuid().is_root() {
            return Err(Stop::failed(
                "--setup changes the system; run it with sudo, or give --config FILE",
            ));
        }
        std::fs::create_dir_all(lcdbus_files::drop_ins::LOCAL_FOLDER)?;

        // The service must not be stopped if it could not start again.
        let drop_ins = Files::of_system().and_then(|mut files| {
            files.0.retain(|file| file != path);
            files.check_each()
        });
        drop_ins.map_err(|error| DaemonError::Config(error.in_file(path)))?;
    }
    Ok((wish, ConfigFile::claim(path)?))
}

/// Undoes what has been changed, and says where that leaves the user.
fn clear_up(stop: &Stop, file: &mut ConfigFile, host: &mut Host, dialogue: &mut Dialogue) {
    match stop {
        Stop::Paused(task) => {
            host.keep_buses();
            dialogue.say(format_args!("\n{task}"));
        }
        Stop::EndOfInput => {
            dialogue.say("\nThe input has ended. To be asked nothing, give a module and --yes.")
        }
        Stop::Interrupted | Stop::Failed(_) => dialogue.say("\nStopping."),
    }

    let failures = host.undo(|| file.restore());
    if !failures.is_empty() {
        dialogue.say("The setup is not finished, and this could not be undone:");
        dialogue.list(failures);
    } else if !matches!(stop, Stop::Paused(_)) {
        dialogue.say("The setup is not finished. All is as it was.");
    }
}

fn run_with_undo(args: &Args, words: &[String]) -> Result {
    let (wish, mut file) = prepare(args, words)?;
    let mut terminal = terminal::Stdio::open()?;
    let mut host = Host::new(args.config.is_none());

    set_up(args, wish, &mut file, &mut host, &mut terminal)
        .inspect_err(|stop| clear_up(stop, &mut file, &mut host, &mut Dialogue(&mut terminal)))
}

/// `words` are the module and the wiring, if they were given.
pub(crate) fn run(args: &Args, words: &[String]) -> std::result::Result<ExitCode, DaemonError> {
    match run_with_undo(args, words) {
        Ok(()) => Ok(ExitCode::SUCCESS),
        Err(Stop::Failed(error)) => Err(error),
        Err(Stop::Interrupted | Stop::EndOfInput | Stop::Paused(_)) => Ok(ExitCode::FAILURE),
    }
}
