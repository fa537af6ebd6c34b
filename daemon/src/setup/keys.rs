//! Learns a button and a dial, by watching the user work them.

use std::time::Duration;

use lcdbus_driver::devices::EdgeLine;
use lcdbus_driver::wiring::{Bias, Line, Role};

use super::dialogue::Choices;
use super::draft::{Draft, quoted};
use super::interview::Interview;
use super::lines::NamedLine;
use super::stop::Result;
use crate::inputs::{self, Learner};

/// Lines that no example needs. The first that are free are offered.
const SPARE_LINES: [&str; 5] = ["GPIO26", "GPIO19", "GPIO22", "GPIO4", "GPIO7"];

const DIAL_ACTIONS: &str = r#"left = "previous-page", right = "next-page""#;
const BUTTON_OF_DIAL: &str = r#"role = "enter", press = "menu""#;
const ONLY_BUTTON: &str = r#"role = "cycle", press = "next-page", long = "menu""#;

/// Each as the settings that say where it is.
#[derive(Clone, Default)]
struct Learnt {
    button: Option<String>,
    dial: Option<String>,
}

enum Wanted {
    Nothing,
    Button,
    Dial,
    OfDevice,
}

impl Learnt {
    fn add_to(&self, draft: &Draft) -> Draft {
        let mut draft = draft.clone();
        let of_button = if self.dial.is_some() { BUTTON_OF_DIAL } else { ONLY_BUTTON };

        for (name, key, actions) in
            [("button", &self.button, of_button), ("dial", &self.dial, DIAL_ACTIONS)]
        {
            draft.set(".keys", name, key.as_ref().map(|key| format!("{{ {key}, {actions} }}")));
        }
        draft
    }

    fn summary(&self) -> &'static str {
        match (&self.button, &self.dial) {
            (None, None) => "Is there a button or a dial?",
            (Some(_), None) => {
                "The button turns the pages. Once there is a menu, holding it opens that. Is there a dial too?"
            }
            (None, Some(_)) => {
                "The dial turns the pages. Is there a button too? Most dials can be pressed."
            }
            (Some(_), Some(_)) => {
                "The dial turns the pages. Once there is a menu, the button opens it. Learn one again?"
            }
        }
    }
}

fn chip_setting(line: &NamedLine) -> String {
    line.chip.as_deref().map_or(String::new(), |chip| format!("chip = {}, ", quoted(chip)))
}

/// The time of the first edge that is waiting. It reads them all.
fn first_edge(line: &mut dyn EdgeLine) -> Option<Duration> {
    std::iter::from_fn(|| line.next_edge().ok()).map(|edge| edge.at).min()
}

impl Interview<'_> {
    fn ask_for_contact(&mut self, what: &str, taken: &[Line]) -> Result<Option<NamedLine>> {
        let spare = SPARE_LINES.map(|name| Line::Name(name.to_owned()));
        let usual = spare.iter().find(|line| !taken.contains(line)).unwrap_or(&spare[0]);
        self.ask_for_free_line(Role::Key, what, usual, taken)
    }

    fn learn_button(&mut self, taken: &[Line]) -> Result<Option<String>> {
        self.dialogue.say("A button goes between its line and ground.");
        let Some(named) = self.ask_for_contact("the button", taken)? else { return Ok(None) };
        let mut line = self.hardware.edges(&named.as_pin(Role::Key, "button"), Bias::PullUp)?;
        // A touch sensor rests low, whatever pulls at it.
        let rests_high = line.is_high()?;

        self.dialogue.say("Press it now, or press Enter to give up.");
        let pressed = self.dialogue.wait_for(|| first_edge(line.as_mut()))?;
        Ok(pressed.map(|_| {
            format!("{}line = {}, active-low = {rests_high}", chip_setting(&named), named.line)
        }))
    }

    fn learn_dial(&mut self, taken: &[Line]) -> Result<Option<String>> {
        self.dialogue.say("A dial's common pin goes to ground. Its other two may be marked A and B, or CLK and DT.");
        let Some(one) = self.ask_for_contact("A", taken)? else { return Ok(None) };
        let taken = [taken, std::slice::from_ref(&one.line)].concat();
        let Some(other) = self.ask_for_contact("B", &taken)? else { return Ok(None) };
        if (&one.chip, &one.line) == (&other.chip, &other.line) || one.chip != other.chip {
            self.dialogue
                .say("A dial needs two lines of one chip, both by name or both by offset.");
            return Ok(None);
        }

        let open = |named: &NamedLine, name| {
            self.hardware.edges(&named.as_pin(Role::Key, name), Bias::PullUp)
        };
        let mut lines = [open(&one, "A")?, open(&other, "B")?];
        let rested_high = lines[0].is_high()?;

        // The kernel keeps the first edges, and only those are needed.
        self.dialogue
            .ask("Turn it clockwise by one click, let go, and then press Enter.", |_| Ok(()))?;
        let [Some(one_at), Some(other_at)] = lines.each_mut().map(|line| first_edge(line.as_mut()))
        else {
            self.dialogue.say("Both lines should have moved, and did not. Check its three wires.");
            return Ok(None);
        };

        // Turning right, A leads.
        let [a, b] =
            if one_at <= other_at { [&one.line, &other.line] } else { [&other.line, &one.line] };
        let half_cycle = if lines[0].is_high()? == rested_high { "" } else { ", transitions = 2" };
        Ok(Some(format!("{}a = {a}, b = {b}{half_cycle}", chip_setting(&one))))
    }

    fn learn_from_device(&mut self, learnt: &mut Learnt) -> Result {
        let choices: Choices<Learner> = Learner::all()
            .into_iter()
            .map(|learner| (learner.device().to_string(), learner))
            .collect();
        let learner = self.dialogue.choose("Which device?", choices)?;
        let mut listening = match learner.listen() {
            Ok(listening) => listening,
            Err(error) => {
                self.dialogue.say(format_args!(
                    "It cannot be had: {error}. Another program may have grabbed it."
                ));
                return Ok(());
            }
        };

        self.dialogue.say("Press its key or turn its dial now, or press Enter to give up.");
        if let Some(code) = self.dialogue.wait_for(|| listening.next_code())? {
            let key = if code.is_dial() { &mut learnt.dial } else { &mut learnt.button };
            *key = Some(format!("device = {}, code = \"{code}\"", learner.device()));
            self.dialogue.say(format_args!("That was {code}."));
        }
        Ok(())
    }

    fn ask_what_is_wanted(&mut self, learnt: &Learnt) -> Result<Wanted> {
        let mut choices = vec![
            ("No".to_owned(), Wanted::Nothing),
            ("A button on a GPIO line".to_owned(), Wanted::Button),
            ("A dial on two GPIO lines".to_owned(), Wanted::Dial),
        ];
        if !Learner::all().is_empty() {
            choices.push((
                "A key or dial of a remote, a keypad or another input device".to_owned(),
                Wanted::OfDevice,
            ));
        }
        self.dialogue.choose(learnt.summary(), choices)
    }

    pub(super) fn learn_keys(&mut self, draft: &mut Draft) -> Result {
        let mut learnt = Learnt::default();
        let lines_with = |others: Learnt| -> Result<Vec<Line>> {
            Ok(others.add_to(draft).config()?.gpio_pins().map(|pin| pin.line.clone()).collect())
        };

        loop {
            let mut more = learnt.clone();
            match self.ask_what_is_wanted(&learnt)? {
                Wanted::Nothing => break,
                Wanted::Button => {
                    let taken = lines_with(Learnt { button: None, ..learnt.clone() })?;
                    more.button = self.learn_button(&taken)?.or(more.button);
                }
                Wanted::Dial => {
                    let taken = lines_with(Learnt { dial: None, ..learnt.clone() })?;
                    more.dial = self.learn_dial(&taken)?.or(more.dial);
                }
                Wanted::OfDevice => self.learn_from_device(&mut more)?,
            }

            match more.add_to(draft).config() {
                Ok(_) => learnt = more,
                Err(error) => self.dialogue.say(format_args!("That cannot be: {error}.")),
            }
        }

        *draft = learnt.add_to(draft);
        let config = draft.config()?;
        let warnings = inputs::check::warnings(&config.input_keys.iter().collect::<Vec<_>>());
        warnings.iter().for_each(|warning| self.dialogue.say(format_args!("Warning: {warning}.")));
        Ok(())
    }
}
