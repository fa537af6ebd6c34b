//! Chooses a bus, and enables it if it is off.

use std::path::{Path, PathBuf};

use super::dialogue::Choices;
use super::draft::{Draft, quoted};
use super::interview::{Interview, Wish};
use super::manual;
use super::stop::{Result, Stop};

pub(super) const PI_SPI: &str = "/dev/spidev0.0";

pub(super) fn as_setting(device: &Path) -> String {
    quoted(&device.to_string_lossy())
}

impl Interview<'_> {
    /// Says how to enable `bus` by hand.
    fn pause_for(&self, bus: &str, wish: Wish) -> Stop {
        let name = bus.to_uppercase();
        let parameter = if bus == "i2c" { "i2c_arm" } else { bus };

        let task = if self.board.is_pi() {
            format!(
                "To enable {name}, add the line dtparam={parameter}=on to /boot/firmware/config.txt, or to\n\
                 /boot/config.txt on an older system, and reboot."
            )
        } else {
            format!(
                "This board has no {name} device that a display could be on. Enable the header's with the\n\
                 board's own tool, such as armbian-config, orangepi-config or rsetup, or with an overlay,\n\
                 and reboot. \"Other boards\" in {}/wiring.md has more.",
                manual::folder()
            )
        };
        self.pause(&task, wish)
    }

    /// On a Pi. `find` gives the bus's device, once it is there.
    fn enabled(
        &mut self,
        bus: &str,
        wish: Wish,
        find: impl Fn(&Self) -> Option<PathBuf>,
    ) -> Result<PathBuf> {
        if let Some(device) = find(self) {
            return Ok(device);
        }

        let name = bus.to_uppercase();
        self.dialogue.say(format_args!("\nThe header's {name} is switched off."));
        if !self.host.can_enable_buses()
            || !self.dialogue.confirm("Enable it with raspi-config?", true)?
        {
            return Err(self.pause_for(bus, wish));
        }

        self.host.enable_bus(bus)?;
        find(self).ok_or_else(|| self.pause(&format!("{name} is now enabled. Reboot."), wish))
    }

    fn ask_for_i2c_bus(&mut self) -> Result<PathBuf> {
        self.dialogue.ask("Its number, or its device such as /dev/i2c-1:", |answer| {
            let device =
                answer.parse::<u16>().map_or(answer.to_owned(), |bus| format!("/dev/i2c-{bus}"));
            let is_there = device.starts_with("/dev/") && Path::new(&device).exists();
            is_there
                .then(|| device.into())
                .ok_or("There is no such device; `ls /dev/i2c-*` lists them.".to_owned())
        })
    }

    /// From all that it could be, on any board.
    pub(super) fn choose_any_i2c_bus(&mut self, wish: Wish) -> Result<PathBuf> {
        enum Answer {
            Listed(PathBuf),
            Other,
            NoneYet,
        }

        let buses = self.board.possible_i2c_buses().into_iter();
        let mut choices: Choices<Answer> = buses
            .map(|bus| {
                (format!("{}  {}", bus.device.display(), bus.name), Answer::Listed(bus.device))
            })
            .collect();
        choices.push(("It has yet to be enabled".to_owned(), Answer::NoneYet));
        choices.push(("Another bus".to_owned(), Answer::Other));

        let question = "Which I2C bus is it on? The board's pinout says which one the header has.";
        match self.dialogue.choose(question, choices)? {
            Answer::Listed(device) => Ok(device),
            Answer::Other => self.ask_for_i2c_bus(),
            Answer::NoneYet => Err(self.pause_for("i2c", wish)),
        }
    }

    pub(super) fn choose_i2c_bus(&mut self, wish: Wish) -> Result<PathBuf> {
        if self.board.knows_header() {
            self.enabled("i2c", wish, |interview| interview.board.header_bus())
        } else {
            self.choose_any_i2c_bus(wish)
        }
    }

    pub(super) fn choose_spi_device(&mut self, draft: &mut Draft) -> Result {
        let wish = Wish { module: Some(draft.module), wiring: Some(draft.wiring) };
        if self.board.is_pi() {
            let find = |interview: &Self| {
                interview.board.spi_devices().into_iter().find(|device| device == Path::new(PI_SPI))
            };
            return self.enabled("spi", wish, find).map(drop);
        }

        let devices = self.board.spi_devices().into_iter();
        let choices: Choices<PathBuf> =
            devices.map(|device| (device.display().to_string(), device)).collect();
        if choices.is_empty() {
            return Err(self.pause_for("spi", wish));
        }

        let device = self.dialogue.choose("Which SPI device is it on?", choices)?;
        draft.set(".spi", "device", as_setting(&device));
        Ok(())
    }
}
