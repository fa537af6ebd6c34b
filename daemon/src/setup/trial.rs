//! Shows tests, and asks what can be read, until one is right.

use std::time::Duration;

use lcdbus_content::geometry::{Kind, Rotation};
use lcdbus_driver::wiring::Wiring;

use super::dialogue::Choices;
use super::draft::{Draft, quoted};
use super::interview::{Interview, Outcome};
use super::stop::Result;
use crate::config::DisplayConfig;
use crate::diagnose::{Attempt, Response, suspects};

/// Lets the picture come up before the question.
const FIRST_WAIT: Duration = Duration::from_millis(300);
/// Each value of `mirrors`, with the one that has left and right exchanged.
const MIRRORED: [(&str, &str); 4] = [("none", "x"), ("x", "none"), ("y", "xy"), ("xy", "y")];

enum Seen {
    Right,
    UpsideDown,
    Mirrored,
    OtherSize,
    Wrong,
}

fn answers(config: &DisplayConfig, number: usize) -> Choices<Seen> {
    let mut choices = Vec::new();
    let mut add = |label: &str, seen| choices.push((label.replace('#', &number.to_string()), seen));

    if config.geometry.has_dots() {
        add("\"No. #\", in a clean border along all four edges, with no dark stripes", Seen::Right);
        add("Anything else, or nothing: try the next setting", Seen::Wrong);
        add("\"No. #\", but upside down", Seen::UpsideDown);
        if config.panel.module.describe().settings.contains(&"mirrors") {
            add("\"No. #\", but as in a mirror", Seen::Mirrored);
        }
        add("I want to choose another module", Seen::OtherSize);
    } else {
        add("\"No. #\" at the top left, and \"End\" in the very last corner", Seen::Right);
        add("Anything else, or nothing: try the next setting", Seen::Wrong);
        add("\"No. #\", but \"End\" is elsewhere or missing: choose another size", Seen::OtherSize);
    }
    choices
}

fn turn(draft: &mut Draft, config: &DisplayConfig) {
    let is_turned = matches!(config.geometry.kind, Kind::Dots { rotation: Rotation::Half, .. });
    draft.set("", "rotate", (!is_turned).then(|| "180".to_owned()));
}

fn mirror(draft: &mut Draft) {
    let module_of = |draft: &Draft| draft.config().ok().map(|config| config.panel.module);
    let is_in_force = |value: &str| {
        let mut trial = draft.clone();
        trial.set("", "mirrors", quoted(value));
        module_of(&trial) == module_of(draft)
    };

    if let Some((_, opposite)) = MIRRORED.into_iter().find(|(value, _)| is_in_force(value)) {
        draft.set("", "mirrors", quoted(opposite));
    }
}

/// This one, and then the likely mistakes.
fn variations(draft: &Draft) -> Result<Vec<Draft>> {
    let attempts = Attempt::as_configured(&draft.config()?).and_variations();
    let drafts = attempts.iter().map(|attempt| draft.as_in(attempt));
    Ok(drafts.filter(|draft| draft.config().is_ok()).collect())
}

impl Interview<'_> {
    /// Gives `None` if its lines or its bus cannot be had.
    fn show_and_ask(&mut self, config: &DisplayConfig) -> Result<Option<Seen>> {
        // No number comes twice, since a test that fails leaves the last one on the display.
        self.tests_shown += 1;
        let mut shown =
            match Attempt::as_configured(config).show(self.tests_shown, self.hardware.clone()) {
                Ok(shown) => shown,
                Err(error) => {
                    self.dialogue.say(format_args!("\nIt cannot be tried: {error}."));
                    return Ok(None);
                }
            };

        shown.keep_up(FIRST_WAIT);
        match shown.response() {
            Response::BusFailed => self.dialogue.say("\nWriting to the module has failed."),
            Response::Wrong => {
                self.dialogue.say("\nThe module should answer when it is read, and does not.")
            }
            Response::Correct | Response::Unknown => {}
        }

        let question = format!(
            "Test {}, as the {}. What does the display show?",
            self.tests_shown, config.panel.module.name
        );
        let choices = answers(config, self.tests_shown);
        let seen = self.dialogue.choose_while(&question, choices, || shown.keep_up(Duration::ZERO));
        shown.end();
        seen.map(Some)
    }

    /// Gives `None` to start again.
    fn ask_what_next(&mut self, config: &DisplayConfig) -> Result<Option<Outcome>> {
        self.dialogue.say("\nThat was the last setting to try. The suspects that are left:");
        self.dialogue.list(suspects::of_blank_display(&config.panel));

        let is_on_i2c = matches!(config.panel.wiring, Wiring::I2c(_));
        let elsewhere = if is_on_i2c {
            "Look for another chip, or stop"
        } else {
            "Look at the wiring, or stop"
        };
        let choices = vec![
            ("Try them again".to_owned(), None),
            ("Choose another module".to_owned(), Some(Outcome::OtherModule)),
            (elsewhere.to_owned(), Some(Outcome::OtherWiring)),
        ];
        self.dialogue.choose("What now?", choices)
    }

    pub(super) fn try_draft(&mut self, first: Draft) -> Result<Outcome> {
        self.host.free_devices()?;
        if first.config()?.panel.has_potentiometer() {
            self.dialogue.say("\nIf the display is blank or all blocks, first turn its contrast potentiometer from end to end.");
        }

        let mut waiting = variations(&first)?;
        loop {
            let Some(draft) = waiting.first().cloned() else {
                match self.ask_what_next(&first.config()?)? {
                    Some(outcome) => return Ok(outcome),
                    None => waiting = variations(&first)?,
                }
                continue;
            };

            let config = draft.config()?;
            match self.show_and_ask(&config)? {
                Some(Seen::Right) => return Ok(Outcome::Right(draft)),
                Some(Seen::Wrong) => drop(waiting.remove(0)),
                Some(Seen::UpsideDown) => waiting.iter_mut().for_each(|draft| turn(draft, &config)),
                Some(Seen::Mirrored) => waiting.iter_mut().for_each(mirror),
                Some(Seen::OtherSize) => return Ok(Outcome::OtherModule),
                None => return Ok(Outcome::OtherWiring),
            }
        }
    }
}
