//! Says how to connect a display on GPIO or SPI, with the hazards, and takes other lines.

use lcdbus_driver::catalogue::{Light, PinKey};
use lcdbus_driver::wiring::{Line, Panel, Pin, Role, Select, Wiring};

use super::draft::{Draft, quoted};
use super::interview::{Interview, Outcome, Wish};
use super::manual;
use super::stop::Result;
use crate::config::SAFE_VOLTS;

const READ_HAZARD: &str =
    "Tie R/W to ground. A read would put 5 V on the board's pins, and damage it.";
const WIRED_READ_HAZARD: &str =
    "With R/W on a line, a read can put 5 V on the board's pins, also while it boots. Only a two-way
    level shifter on all lines prevents that. Without one, ground is safer.";
const LIGHT_HAZARD: &str =
    "Never feed the backlight from a GPIO line. Switch LED- to ground with a transistor, and feed
    LED+ through a resistor, whose value is in wiring.md or the module's sheet.";
const CONTRAST_NOTE: &str =
    "The contrast pin goes to the wiper of a 10 kΩ potentiometer across the supply.";

enum Answer {
    Connected,
    OtherLines,
    NotYet,
}

/// The table after `display.main`, and the key in it.
fn place_of(pin: &Pin) -> (&str, &str) {
    let path = pin.key.trim_start_matches("display.main");
    path.rsplit_once('.').unwrap_or_default()
}

/// As the module's own sheet calls it.
fn name_of(pin: &Pin) -> String {
    match (pin.role, place_of(pin).1) {
        (Role::Data(number), _) => format!("D{number}"),
        (Role::Backlight, _) => "the backlight's transistor".to_owned(),
        (_, "rw") => "R/W".to_owned(),
        (_, "dc") => "DC (or CD, RS, A0)".to_owned(),
        (_, key) => key.to_uppercase(),
    }
}

/// The hazards, and the pins that go to no line.
pub(super) fn notes(panel: &Panel) -> Vec<&'static str> {
    let description = panel.module.describe();
    let mut notes = Vec::new();
    match &panel.wiring {
        Wiring::Gpio(gpio) => {
            if panel.module.volts > SAFE_VOLTS {
                notes.push(if gpio.has_read_line() { WIRED_READ_HAZARD } else { READ_HAZARD });
            }
            notes.extend(description.parallel.into_iter().flat_map(|parallel| parallel.notes));
        }
        Wiring::Spi(_) => notes.extend(description.spi.into_iter().flat_map(|serial| serial.notes)),
        Wiring::I2c(_) => return notes,
    }

    notes.extend(
        (description.light == Light::Backlight && panel.backlight.is_some())
            .then_some(LIGHT_HAZARD),
    );
    notes.extend(panel.has_potentiometer().then_some(CONTRAST_NOTE));
    notes
}

impl Interview<'_> {
    fn print_pins(&mut self, panel: &Panel) {
        let is_pi = self.board.is_pi();
        let fixed = |name: &str, what: &str, pin: u8| {
            (name.to_owned(), if is_pi { format!("{what} (pin {pin})") } else { what.to_owned() })
        };

        let supply = if panel.module.volts > SAFE_VOLTS { ("5 V", 2) } else { ("3.3 V", 1) };
        let mut rows =
            vec![fixed("GND (or VSS)", "ground", 6), fixed("VCC (or VDD)", supply.0, supply.1)];
        if let Wiring::Spi(spi) = &panel.wiring {
            rows.extend([fixed("data", "MOSI", 19), fixed("clock", "SCLK", 23)]);
            rows.extend(
                (spi.select == Select::Controller).then(|| fixed("CS", "the bus's select", 24)),
            );
        }
        rows.extend(
            panel.pins().into_iter().map(|pin| (name_of(pin), self.describe_line(&pin.line))),
        );

        self.dialogue
            .say(format_args!("\nWith the board switched off, connect the {}:", panel.module.name));
        for (name, line) in rows {
            self.dialogue.say(format_args!("    {name:28}{line}"));
        }
        self.dialogue.list(notes(panel));
        self.dialogue.say(format_args!(
            "{}/wiring.md has the numbers of the module's own pins.",
            manual::folder()
        ));
    }

    /// The pins that the example ties to a supply may be on lines too. Gives whether any is an offset.
    fn ask_for_tied_pins(&mut self, usual: &Panel, draft: &mut Draft) -> Result<bool> {
        let all =
            usual.module.describe().parallel.map_or(&[][..], |parallel| parallel.modes[0].pins);
        let is_tied = |pin: &&PinKey| usual.pins().iter().all(|wired| wired.role != pin.role);

        let mut has_offsets = false;
        for pin in all.iter().filter(is_tied) {
            let name = if pin.role == Role::Rw { "R/W".to_owned() } else { pin.key.to_uppercase() };
            let Some(line) = self.ask_for_line(&name, None)? else { continue };
            has_offsets |= matches!(line, Line::Offset(_));
            draft.set(".gpio", pin.key, line.to_string());

            let question =
                "Is there a two-way level shifter on all lines? Only then is the module read.";
            if pin.role == Role::Rw && self.dialogue.confirm(question, false)? {
                draft.set("", "logic-volts", "3.3  # behind the level shifter".to_owned());
            }
        }
        Ok(has_offsets)
    }

    /// Asks for each line of `usual`.
    fn with_other_lines(&mut self, usual: &Draft, offers: &Panel) -> Result<Draft> {
        let panel = usual.config()?.panel;
        let mut draft = usual.clone();
        let mut data = Vec::new();
        let mut has_offsets = false;

        for pin in panel.pins() {
            let offer = offers.pins().into_iter().find(|other| other.key == pin.key);
            let line = self.ask_for_line(&name_of(pin), offer.map(|other| &other.line))?;
            has_offsets |= matches!(line, Some(Line::Offset(_)));

            let (table, key) = place_of(pin);
            match pin.role {
                Role::Data(_) => data.extend(line.map(|line| line.to_string())),
                _ => draft.set(table, key, line.map(|line| line.to_string())),
            }
        }

        let table = format!(".{}", usual.wiring);
        if matches!(panel.wiring, Wiring::Gpio(_)) {
            let tied_has_offsets = self.ask_for_tied_pins(&panel, &mut draft)?;
            has_offsets = has_offsets || tied_has_offsets;
            draft.set(&table, "data", format!("[{}]", data.join(", ")));
        }
        if has_offsets {
            draft.set(&table, "chip", quoted(&self.ask_for_chip()?));
        }
        Ok(draft)
    }

    /// Never gives `Outcome::OtherWiring`, since it sees to that itself.
    pub(super) fn connect_and_try(&mut self, usual: Draft) -> Result<Outcome> {
        let mut draft = usual.clone();
        loop {
            let panel = draft.config()?.panel;
            self.print_pins(&panel);

            let choices = vec![
                ("Yes, try it".to_owned(), Answer::Connected),
                ("No, it is on other lines".to_owned(), Answer::OtherLines),
                ("Not yet; stop here".to_owned(), Answer::NotYet),
            ];
            match self.dialogue.choose_while(
                "Is it connected like that? The test drives those lines.",
                choices,
                || {},
            )? {
                Answer::Connected => match self.try_draft(draft.clone())? {
                    Outcome::OtherWiring => {}
                    outcome => return Ok(outcome),
                },
                Answer::OtherLines => {
                    let changed = self.with_other_lines(&usual, &panel)?;
                    match changed.config() {
                        Ok(_) => draft = changed,
                        Err(error) => self.dialogue.say(format_args!("That cannot be: {error}.")),
                    }
                }
                Answer::NotYet => {
                    let wish = Wish { module: Some(draft.module), wiring: Some(draft.wiring) };
                    return Err(self.pause("Switch the board off, and connect the display.", wish));
                }
            }
        }
    }
}
