//! `--yes`: the example for a module, at the bus and address where it answers. No chip is sent data.

use std::path::{Path, PathBuf};

use lcdbus_driver::catalogue::LightChip;
use lcdbus_driver::wiring::{I2c, Wiring};

use super::buses::{PI_SPI, as_setting};
use super::draft::Draft;
use super::i2c::{Place, USUAL_ADDRESSES};
use super::interview::Interview;
use super::pins;
use super::stop::{Result, Stop};

impl Interview<'_> {
    fn enable_if_possible(&mut self, bus: &str) -> Result {
        if self.board.is_pi() && self.host.can_enable_buses() {
            self.host.enable_bus(bus)?;
            self.dialogue.say(format_args!("Enabled {} with raspi-config.", bus.to_uppercase()));
        }
        Ok(())
    }

    fn i2c_buses(&mut self) -> Result<Vec<PathBuf>> {
        if !self.board.knows_header() {
            return Ok(self.board.possible_i2c_buses().into_iter().map(|bus| bus.device).collect());
        }
        if self.board.header_bus().is_none() {
            self.enable_if_possible("i2c")?;
        }
        Ok(Vec::from_iter(self.board.header_bus()))
    }

    fn place_on_i2c(&mut self, draft: &mut Draft, example: &I2c) -> Result {
        let possible =
            draft.module.describe().i2c.map(|wiring| wiring.addresses()).unwrap_or_default();
        let is_backpack = example.pinout.is_some();
        // The daemon will write to it, so an address that is more often a sensor's does not count.
        let is_likely = |address: &u8| {
            let is_of_oled = matches!(address, 0x3c | 0x3d);
            let is_usual =
                USUAL_ADDRESSES.contains(address) && USUAL_ADDRESSES.contains(&example.address);
            *address == example.address
                || (is_usual && possible.contains(address) && !(is_backpack && is_of_oled))
        };

        let buses = self.i2c_buses()?;
        let mut found = Vec::new();
        for device in &buses {
            let place = Place { device: device.clone(), reset: None };
            found.extend(
                self.scan(&place)?
                    .into_iter()
                    .filter(is_likely)
                    .map(|address| (place.clone(), address)),
            );
        }

        let describe = |(place, address): &(Place, u8)| {
            format!("{address:#04x} on {}", place.device.display())
        };
        match &found[..] {
            [] => {
                let device = if let [only] = &buses[..] { only } else { &example.device };
                draft.set(".i2c", "device", as_setting(device));
                self.dialogue.say(format_args!(
                    "No such display answers now, so the file has the usual {:#04x} on {}.",
                    example.address,
                    device.display()
                ));
            }
            [only @ (place, address)] => {
                self.dialogue.say(format_args!("Something answers at {}.", describe(only)));
                *draft = place.draft(draft.module, draft.wiring, *address);
                for LightChip { address, .. } in self.lights_that_answer(place, draft.module) {
                    self.dialogue.say(format_args!(
                        "Something answers at {address:#04x} too. If that is its light, choose that address in the file."
                    ));
                }
            }
            several => {
                let places: Vec<String> = several.iter().map(describe).collect();
                return Err(Stop::failed(format!(
                    "the display could be at {}; run this without --yes, and choose",
                    places.join(" or at ")
                )));
            }
        }
        Ok(())
    }

    /// Gives the text of the file.
    pub fn run_unattended(mut self, mut draft: Draft) -> Result<String> {
        let panel = draft.config()?.panel;
        match (&panel.wiring, &self.board.spi_devices()[..]) {
            (Wiring::I2c(example), _) => self.place_on_i2c(&mut draft, example)?,
            (Wiring::Spi(_), [only]) if !self.board.is_pi() => {
                draft.set(".spi", "device", as_setting(only))
            }
            (Wiring::Spi(_), devices)
                if !devices.iter().any(|device| device == Path::new(PI_SPI)) =>
            {
                self.enable_if_possible("spi")?;
            }
            (Wiring::Spi(_) | Wiring::Gpio(_), _) => {}
        }

        let notes = pins::notes(&panel);
        if !notes.is_empty() {
            self.dialogue.say("The file names the pins. Before you connect the display:");
            self.dialogue.list(notes);
        }
        Ok(draft.text()?)
    }
}
