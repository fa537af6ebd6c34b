//! The questions that lead to a configuration.

use std::sync::Arc;

use lcdbus_driver::catalogue::{MODULES, Module};
use lcdbus_driver::devices::Hardware;

use super::board::Board;
use super::dialogue::{Choices, Dialogue};
use super::draft::Draft;
use super::host::Host;
use super::stop::{Result, Stop};
use crate::config::wirings_of;

/// What the command line has named.
#[derive(Clone, Copy, Default)]
pub struct Wish {
    pub module: Option<&'static Module>,
    pub wiring: Option<&'static str>,
}

/// How the tests of one module on one wiring have ended.
pub(super) enum Outcome {
    Right(Draft),
    OtherModule,
    OtherWiring,
}

pub struct Interview<'a> {
    pub dialogue: Dialogue<'a>,
    pub board: Board,
    pub hardware: Arc<dyn Hardware>,
    pub host: &'a mut Host,
    /// The start of the command that runs this again.
    pub command: String,
    pub tests_shown: usize,
}

fn label(module: &Module) -> String {
    let description = module.describe();
    let (across, down) = description.size;
    let unit = if description.has_dots() { "dots" } else { "characters" };
    let hint = module.known_as.map_or(String::new(), |hint| format!(", {hint}"));

    format!("{:21}{across}x{down} {unit}{hint}", module.name)
}

fn wiring_label(wiring: &str) -> &'static str {
    match wiring {
        "gpio" => "GPIO: six or more signal wires, to pins such as RS, E and D4 to D7",
        "spi" => "SPI: pins such as CS, DC, MOSI and CLK",
        _ => "I2C: pins marked SDA and SCL, as on most small OLEDs and on a backpack",
    }
}

impl Interview<'_> {
    /// Stops, with what to do first and the command that goes on from here.
    pub(super) fn pause(&self, task: &str, wish: Wish) -> Stop {
        let words = [Some(&*self.command), wish.module.map(|module| module.name), wish.wiring];
        let named = words.into_iter().map_while(|word| word);
        Stop::Paused(format!("{task} Then run:\n    {}", named.collect::<Vec<_>>().join(" ")))
    }

    pub(super) fn choose_module(
        &mut self,
        fits: impl Fn(&Module) -> bool,
    ) -> Result<&'static Module> {
        let mut modules: Vec<&Module> = MODULES.iter().filter(|module| fits(module)).collect();
        modules.sort_by_key(|module| module.known_as.is_none());
        if let [only] = modules[..] {
            return Ok(only);
        }

        let choices = modules.into_iter().map(|module| (label(module), module)).collect();
        self.dialogue.choose("Which module is it? A test will show if you are wrong.", choices)
    }

    fn choose_wiring(&mut self, wish: Wish) -> Result<&'static str> {
        let is_offered =
            |wiring: &&str| wish.module.is_none_or(|module| wirings_of(module).contains(wiring));
        let wirings = ["i2c", "spi", "gpio"].into_iter().filter(is_offered);
        let choices: Choices<&str> =
            wirings.map(|wiring| (wiring_label(wiring).to_owned(), wiring)).collect();

        match (wish.wiring, &choices[..]) {
            (Some(wiring), _) | (None, &[(_, wiring)]) => Ok(wiring),
            _ => self.dialogue.choose("How is the display connected?", choices),
        }
    }

    fn set_up_on_lines(
        &mut self,
        mut module: Option<&'static Module>,
        wiring: &'static str,
    ) -> Result<Draft> {
        loop {
            let chosen = match module.take() {
                Some(module) => module,
                None => self.choose_module(|module| wirings_of(module).contains(&wiring))?,
            };

            let mut draft = Draft::new(chosen, wiring);
            if wiring == "spi" {
                self.choose_spi_device(&mut draft)?;
            }
            if let Outcome::Right(draft) = self.connect_and_try(draft)? {
                return Ok(draft);
            }
        }
    }

    fn find_display(&mut self, wish: Wish) -> Result<Draft> {
        // This also takes up a setup that has stopped for a reboot.
        if wish.module.is_none()
            && let Some(draft) = self.try_header_bus()?
        {
            return Ok(draft);
        }

        match self.choose_wiring(wish)? {
            wiring @ ("gpio" | "spi") => self.set_up_on_lines(wish.module, wiring),
            wiring => self.set_up_on_i2c(Wish { wiring: Some(wiring), ..wish }),
        }
    }

    /// Gives the text of the file.
    pub fn run(mut self, wish: Wish) -> Result<String> {
        let mut draft = self.find_display(wish)?;
        self.learn_keys(&mut draft)?;
        Ok(draft.text()?)
    }
}
