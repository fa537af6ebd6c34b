//! Shows the attempts on one display, and says what they have established.

use std::io::{self, BufRead, Write};
use std::sync::Arc;

use lcdbus_driver::devices::{Hardware, Presence};
use lcdbus_driver::wiring::Wiring;

use super::attempts::Attempt;
use super::shown::Response;
use super::{addresses, suspects};
use crate::config::DisplayConfig;
use crate::error::DaemonError;

pub struct Console<'a> {
    pub out: &'a mut dyn Write,
    /// Where to wait for Enter, if a person is at the terminal.
    pub keyboard: Option<&'a mut dyn BufRead>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Only the user can see whether the picture is right.
    NoFaultFound,
    FaultFound,
}

fn print_list(heading: &str, items: &[&str], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{heading}")?;
    items.iter().try_for_each(|item| writeln!(out, "  - {item}"))
}

/// Lets the user set the contrast first. Otherwise the first number that shows could be any.
fn wait_for_contrast(
    config: &DisplayConfig,
    hardware: &Arc<dyn Hardware>,
    console: &mut Console,
) -> Result<(), DaemonError> {
    let Some(keyboard) = &mut console.keyboard else { return Ok(()) };
    let shown = Attempt::as_configured(config).show(1, hardware.clone())?;

    writeln!(
        console.out,
        "First turn the contrast potentiometer until you see text or a row of blocks. Then press Enter, even if you see nothing."
    )?;
    keyboard.read_line(&mut String::new())?;
    shown.end();
    Ok(())
}

fn announce(number: usize, attempt: &Attempt, out: &mut dyn Write) -> io::Result<()> {
    if attempt.lines.is_empty() {
        return writeln!(out, "No. {number}: the file as it is");
    }

    writeln!(out, "No. {number}:")?;
    for changes in attempt.lines.chunk_by(|(table, _), (next, _)| table == next) {
        writeln!(out, "    [display.{}{}]", attempt.config.name, changes[0].0)?;
        for line in changes.iter().flat_map(|(_, lines)| lines.lines()) {
            writeln!(out, "    {line}")?;
        }
    }
    Ok(())
}

/// Shows each attempt, and then the first again. Returns how the module responded to each.
fn show_all(
    config: &DisplayConfig,
    hardware: &Arc<dyn Hardware>,
    out: &mut dyn Write,
) -> Result<Vec<Response>, DaemonError> {
    let place = if config.geometry.has_dots() {
        "in a clean border along all four edges"
    } else {
        "on the top row"
    };
    writeln!(out, "Watch the display. Each attempt shows its own number {place}.")?;

    let mut responses = Vec::new();
    for (number, attempt) in (1..).zip(Attempt::as_configured(config).and_variations()) {
        announce(number, &attempt, out)?;
        responses.push(attempt.show(number, hardware.clone())?.hold());
    }

    Attempt::as_configured(config).show(1, hardware.clone())?.end();
    writeln!(out, "The display is now driven as in No. 1 again.")?;
    Ok(responses)
}

fn conclude(
    config: &DisplayConfig,
    responses: &[Response],
    out: &mut dyn Write,
) -> io::Result<Verdict> {
    let numbered = (1..).zip(responses);
    let correct = numbered.filter(|(_, response)| **response == Response::Correct);
    let correct: Vec<String> = correct.map(|(number, _)| format!("No. {number}")).collect();
    let as_configured = responses.first().copied();

    if !correct.is_empty() {
        writeln!(out, "The module answered correctly in {}.", correct.join(", "))?;
    } else if as_configured == Some(Response::Wrong) {
        writeln!(
            out,
            "The module should answer when it is read, and did not answer correctly in any attempt."
        )?;
    }
    if as_configured == Some(Response::BusFailed) {
        print_list(
            "Writing to the module failed. Suspects:",
            &suspects::of_silence(&config.panel),
            out,
        )?;
        return Ok(Verdict::FaultFound);
    }

    writeln!(out, "Put the lines of the first number that showed into their tables in the file.")?;
    let suspects = if correct.is_empty() {
        suspects::of_blank_display(&config.panel)
    } else {
        suspects::of_unseen_picture(&config.panel)
    };
    print_list("If no number showed, the suspects are:", &suspects, out)?;
    Ok(if as_configured == Some(Response::Wrong) {
        Verdict::FaultFound
    } else {
        Verdict::NoFaultFound
    })
}

/// Tries the likely mistakes on a display whose devices can be opened.
pub fn try_display(
    config: &DisplayConfig,
    hardware: &Arc<dyn Hardware>,
    console: &mut Console,
) -> Result<Verdict, DaemonError> {
    let mut light = Presence::Unknown;
    if let Wiring::I2c(i2c) = &config.panel.wiring {
        let presence = addresses::look_for_module(config, i2c, hardware.as_ref(), console.out)?;
        if presence == Presence::Silent {
            print_list(
                "Beside the address, the suspects are:",
                &suspects::of_silence(&config.panel),
                console.out,
            )?;
            return Ok(Verdict::FaultFound);
        }
        light = addresses::look_for_light(config, i2c, hardware.as_ref(), console.out)?;
    }

    if config.panel.has_potentiometer() {
        wait_for_contrast(config, hardware, console)?;
    }
    let responses = show_all(config, hardware, console.out)?;
    let verdict = conclude(config, &responses, console.out)?;
    Ok(if light == Presence::Silent { Verdict::FaultFound } else { verdict })
}
