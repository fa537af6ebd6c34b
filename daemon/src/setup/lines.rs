//! Asks for GPIO lines.

use lcdbus_driver::devices;
use lcdbus_driver::wiring::{Bias, Line, Pin, Role};

use super::board::{header_pin, line_at};
use super::interview::Interview;
use super::stop::Result;

#[derive(Clone)]
pub(super) struct NamedLine {
    /// An offset needs one.
    pub chip: Option<String>,
    pub line: Line,
}

impl NamedLine {
    pub fn as_pin(&self, role: Role, name: &str) -> Pin {
        Pin { role, key: name.to_owned(), chip: self.chip.clone(), line: self.line.clone() }
    }
}

fn is_plain(name: &str) -> bool {
    !name.is_empty()
        && name.chars().all(|character| character.is_ascii_graphic() || character == ' ')
}

/// Gives `None` for a pin that is not wired. On a Pi, a bare number could be a pin's or a GPIO's.
fn understand(answer: &str, is_pi: bool) -> std::result::Result<Option<Line>, String> {
    let on_pi = answer.to_uppercase().replace(' ', "");

    match (on_pi.strip_prefix("PIN").and_then(|pin| pin.parse().ok()), answer.parse()) {
        _ if on_pi == "NONE" => Ok(None),
        _ if is_pi && header_pin(&on_pi).is_some() => Ok(Some(Line::Name(on_pi))),
        (Some(pin), _) if is_pi => line_at(pin)
            .map(|name| Some(Line::Name(name)))
            .ok_or(format!("Pin {pin} of the header is no GPIO line.")),
        (_, Ok(number)) if is_pi => {
            Err(format!("Type GPIO{number}, or pin {number} for that pin of the header."))
        }
        (_, Ok(offset)) => Ok(Some(Line::Offset(offset))),
        _ if is_plain(answer) => Ok(Some(Line::Name(answer.to_owned()))),
        _ => Err("Type a name or an offset that gpioinfo lists, or none.".to_owned()),
    }
}

impl Interview<'_> {
    /// As a person would look for it.
    pub(super) fn describe_line(&self, line: &Line) -> String {
        match line {
            Line::Name(name) => match header_pin(name) {
                Some(pin) if self.board.is_pi() => format!("{name} (pin {pin})"),
                _ => name.clone(),
            },
            Line::Offset(offset) => format!("line {offset}"),
        }
    }

    /// Enter alone takes `usual`, if there is one.
    pub(super) fn ask_for_line(
        &mut self,
        what: &str,
        usual: Option<&Line>,
    ) -> Result<Option<Line>> {
        let is_pi = self.board.is_pi();
        let offer = usual.map_or("none".to_owned(), |line| self.describe_line(line));

        self.dialogue.ask(&format!("The line of {what}, or none [{offer}]:"), |answer| {
            if answer.is_empty() { Ok(usual.cloned()) } else { understand(answer, is_pi) }
        })
    }

    pub(super) fn ask_for_chip(&mut self) -> Result<String> {
        self.dialogue.say("An offset needs its GPIO chip. This board has:");
        self.dialogue.list(devices::gpio_chips());

        self.dialogue.ask("The chip's label, as it stands in the quotes:", |answer| {
            let label = answer.trim_matches('"');
            is_plain(label)
                .then(|| label.to_owned())
                .ok_or("Type its label or its path.".to_owned())
        })
    }

    /// Asks until the line can be had, and is none of `taken`. Only a reset line is driven.
    pub(super) fn ask_for_free_line(
        &mut self,
        role: Role,
        what: &str,
        usual: &Line,
        taken: &[Line],
    ) -> Result<Option<NamedLine>> {
        let usual = self.board.is_pi().then_some(usual);
        while let Some(line) = self.ask_for_line(what, usual)? {
            if taken.contains(&line) && matches!(line, Line::Name(_)) {
                self.dialogue.say("That line is already in use.");
                continue;
            }

            let chip = matches!(line, Line::Offset(_)).then(|| self.ask_for_chip()).transpose()?;
            let named = NamedLine { chip, line };
            let pin = named.as_pin(role, what);
            let opened = match role {
                Role::Rst => self.hardware.outputs(&[pin], 1).map(drop),
                _ => self.hardware.edges(&pin, Bias::PullUp).map(drop),
            };
            match opened {
                Ok(()) => return Ok(Some(named)),
                Err(error) => self.dialogue.say(format_args!("It cannot be used: {error}.")),
            }
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pin_of_the_header_is_never_taken_for_a_gpio_number() {
        let named = |name: &str| Ok(Some(Line::Name(name.to_owned())));
        assert_eq!(understand("gpio 25", true), named("GPIO25"));
        assert_eq!(understand("Pin 22", true), named("GPIO25"));
        assert!(understand("pin 6", true).unwrap_err().contains("no GPIO line"));
        assert!(understand("22", true).unwrap_err().contains("GPIO22, or pin 22"));

        assert_eq!(understand("22", false), Ok(Some(Line::Offset(22))));
        assert_eq!(understand("P9_12", false), named("P9_12"));
        assert_eq!(understand("None", false), Ok(None));
        assert!(understand("\u{1b}[A", false).is_err());
    }
}
