//! Finds a display on an I2C bus. No chip is sent data until the user has said that it is the display.

use std::path::{Path, PathBuf};

use lcdbus_driver::catalogue::{AIP31068_ADDRESS, I2cWiring, LightChip, MODULES, Module};
use lcdbus_driver::devices::Presence;
use lcdbus_driver::wiring::{I2c, Line, Role};

use super::buses::as_setting;
use super::dialogue::Choices;
use super::draft::{Draft, quoted};
use super::interview::{Interview, Outcome, Wish};
use super::lines::NamedLine;
use super::stop::Result;
use crate::config::wirings_of;
use crate::diagnose::addresses::{self, likely_chip};

/// Those that displays are sold with. Sensors and expanders have the others.
pub(super) const USUAL_ADDRESSES: [u8; 4] = [0x3c, 0x27, 0x3f, 0x3d];
const PI_PINS: &str = "GND goes to pin 6, SDA to pin 3 and SCL to pin 5. VCC goes to pin 1 (3.3 V) for an OLED, and to
    pin 2 (5 V) for a backpack.";
const HINTS: [&str; 3] = [
    "Switch the board off before you change a wire. Go by the labels: boards differ in their order.",
    "Most backpacks pull SDA and SCL up to 5 V. Put a level shifter into those two lines.",
    "A board with a pin RES answers only once that is connected.",
];

/// Where to look.
#[derive(Clone)]
pub(super) struct Place {
    pub device: PathBuf,
    pub reset: Option<NamedLine>,
}

enum Remedy {
    LookAgain,
    NameResetLine,
    OtherBus,
    NameAddress,
    Stop,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Characters,
    CharactersWithBackpack,
    Dots,
}

impl Kind {
    fn of(module: &Module) -> Self {
        let description = module.describe();
        match description.i2c {
            Some(I2cWiring::Backpack) => Self::CharactersWithBackpack,
            _ if description.has_dots() => Self::Dots,
            _ => Self::Characters,
        }
    }
}

fn can_be_at(module: &Module, address: u8) -> bool {
    let addresses = module.describe().i2c.map(I2cWiring::addresses).unwrap_or_default();
    wirings_of(module).contains(&"i2c") && addresses.contains(&address)
}

fn fits(wish: Wish, address: u8) -> bool {
    let any_fits = || MODULES.iter().any(|module| can_be_at(module, address));
    wish.module.map_or_else(any_fits, |module| can_be_at(module, address))
}

impl Place {
    fn wiring(&self) -> I2c {
        let control = self.reset.iter().map(|line| line.as_pin(Role::Rst, "RES")).collect();
        I2c {
            device: self.device.clone(),
            address: 0,
            pinout: None,
            colour: [true; 3],
            control,
            hertz: None,
        }
    }

    pub fn draft(&self, module: &'static Module, wiring: &'static str, address: u8) -> Draft {
        let mut draft = Draft::new(module, wiring);
        draft.set(".i2c", "device", as_setting(&self.device));
        draft.set(".i2c", "address", format!("{address:#04x}"));

        if let Some(NamedLine { chip, line }) = &self.reset
            && module.describe().has_reset_pin
        {
            draft.set(".i2c", "rst", line.to_string());
            draft.set(".i2c", "chip", chip.as_deref().map(quoted));
        }
        draft
    }
}

impl Interview<'_> {
    /// The addresses that answer, with the likeliest first.
    pub(super) fn scan(&mut self, place: &Place) -> Result<Vec<u8>> {
        self.host.free_devices()?;
        let wiring = place.wiring();
        let _reset_line = addresses::reset(&wiring, self.hardware.as_ref())?;

        let mut found = Vec::new();
        let mut errors = Vec::new();
        for address in addresses::of_displays() {
            match addresses::probe(&wiring, address, self.hardware.as_ref()) {
                Ok(Presence::Answers) => found.push(address),
                Ok(Presence::Silent | Presence::Unknown) => {}
                Err(error) => errors.push(error.to_string()),
            }
        }

        errors.dedup();
        errors.iter().for_each(|error| self.dialogue.say(format_args!("Note: {error}.")));
        let rank = |address: &u8| USUAL_ADDRESSES.iter().position(|usual| usual == address);
        found.sort_by_key(|address| rank(address).unwrap_or(usize::MAX));
        Ok(found)
    }

    fn choose_module_at(&mut self, address: u8) -> Result<&'static Module> {
        let mut kinds = vec![
            (
                "Characters, from Grove, Waveshare or DFRobot, with no backpack".to_owned(),
                Kind::Characters,
            ),
            ("Characters, with a backpack on its back".to_owned(), Kind::CharactersWithBackpack),
            ("Dots, as a small OLED has".to_owned(), Kind::Dots),
        ];
        let fits = |module: &Module, kind| can_be_at(module, address) && Kind::of(module) == kind;
        kinds.retain(|&(_, kind)| MODULES.iter().any(|module| fits(module, kind)));
        if matches!(address, 0x3c | 0x3d) {
            kinds.reverse();
        }

        let kind = match kinds[..] {
            [(_, only)] => only,
            _ => self.dialogue.choose("What does it show?", kinds)?,
        };
        self.choose_module(|module| fits(module, kind))
    }

    pub(super) fn lights_that_answer(
        &self,
        place: &Place,
        module: &Module,
    ) -> Vec<&'static LightChip> {
        addresses::lights_that_answer(module, &place.wiring(), self.hardware.as_ref())
    }

    /// It comes before the test, since some modules cannot be read without their light.
    fn ask_for_light(&mut self, place: &Place, draft: &mut Draft) -> Result {
        for LightChip { address, boards, .. } in self.lights_that_answer(place, draft.module) {
            self.dialogue.say(format_args!(
                "\nSomething answers at {address:#04x}, as the light does on these boards: {boards}."
            ));
            self.dialogue.say("Say no if another chip on this bus may have that address.");
            if self.dialogue.confirm("Is it the display's light?", true)? {
                draft.set(".backlight", "address", format!("{address:#04x}"));
                draft.set(".backlight", "colour", quoted("white"));
                break;
            }
        }
        Ok(())
    }

    fn ask_for_reset_line(&mut self) -> Result<Option<NamedLine>> {
        self.ask_for_free_line(Role::Rst, "RES", &Line::Name("GPIO27".to_owned()), &[])
    }

    /// Gives `None` if the user gives this chip up.
    fn try_chip(&mut self, place: &Place, address: u8, mut wish: Wish) -> Result<Option<Draft>> {
        loop {
            let module = match wish.module.take() {
                Some(module) => module,
                None => self.choose_module_at(address)?,
            };

            // The line may be high only because an earlier run has left it so.
            let mut place = place.clone();
            if module.describe().has_reset_pin
                && place.reset.is_none()
                && self.dialogue.confirm("Has it a pin RES that is on a GPIO line?", false)?
            {
                place.reset = self.ask_for_reset_line()?;
            }

            let wiring = wish.wiring.take().unwrap_or("i2c");
            let mut draft = place.draft(module, wiring, address);
            self.ask_for_light(&place, &mut draft)?;

            match self.try_draft(draft)? {
                Outcome::Right(draft) => return Ok(Some(draft)),
                Outcome::OtherModule => {}
                Outcome::OtherWiring => return Ok(None),
            }
        }
    }

    fn try_chips(&mut self, place: &Place, found: &[u8], wish: Wish) -> Result<Option<Draft>> {
        for &address in found {
            self.dialogue.say(format_args!(
                "\nSomething answers at {address:#04x} on {}. It is probably {}.",
                place.device.display(),
                likely_chip(address)
            ));
            if !fits(wish, address) {
                let module = wish
                    .module
                    .map_or("A display".to_owned(), |module| format!("The {}", module.name));
                self.dialogue.say(format_args!("{module} cannot have that address."));
                continue;
            }

            let is_likely = USUAL_ADDRESSES.contains(&address) || address == AIP31068_ADDRESS;
            self.dialogue.say("A test writes to it, which could upset a chip that is no display.");
            if self.dialogue.confirm("Is it your display?", is_likely)?
                && let Some(draft) = self.try_chip(place, address, wish)?
            {
                return Ok(Some(draft));
            }
        }
        Ok(None)
    }

    /// Saves the first question, where the board says which bus is the header's.
    pub(super) fn try_header_bus(&mut self) -> Result<Option<Draft>> {
        let Some(device) = self.board.header_bus() else { return Ok(None) };
        let place = Place { device, reset: None };
        let found = self.scan(&place)?;
        self.try_chips(&place, &found, Wish::default())
    }

    fn choose_remedy(&mut self, device: &Path) -> Result<Remedy> {
        self.dialogue.say(format_args!("\nNo display was found on {}.", device.display()));
        self.dialogue.list(self.board.is_pi().then_some(PI_PINS));
        self.dialogue.list(HINTS);

        let choices = [
            ("Look again", Remedy::LookAgain),
            ("It has a pin RES, which is on a GPIO line", Remedy::NameResetLine),
            ("Look on another bus", Remedy::OtherBus),
            ("Try an address, though it does not answer", Remedy::NameAddress),
            ("Stop, to see to the wires", Remedy::Stop),
        ];
        let choices: Choices<Remedy> =
            choices.map(|(label, remedy)| (label.to_owned(), remedy)).into();
        self.dialogue.choose("What now?", choices)
    }

    fn ask_for_address(&mut self, wish: Wish) -> Result<u8> {
        self.dialogue.ask("The test will write to it. Its address, such as 0x3c:", |answer| {
            let address =
                u8::from_str_radix(answer.to_lowercase().trim_start_matches("0x"), 16).ok();
            address.filter(|&address| fits(wish, address)).ok_or_else(|| {
                "A backpack has 0x20 to 0x27, or 0x38 to 0x3f. An OLED has 0x3c or 0x3d, and a Grove-type module 0x3e.".to_owned()
            })
        })
    }

    pub(super) fn set_up_on_i2c(&mut self, wish: Wish) -> Result<Draft> {
        let mut place = Place { device: self.choose_i2c_bus(wish)?, reset: None };
        loop {
            let found = self.scan(&place)?;
            if let Some(draft) = self.try_chips(&place, &found, wish)? {
                return Ok(draft);
            }

            match self.choose_remedy(&place.device)? {
                Remedy::LookAgain => {}
                Remedy::NameResetLine => place.reset = self.ask_for_reset_line()?,
                Remedy::OtherBus => place.device = self.choose_any_i2c_bus(wish)?,
                Remedy::NameAddress => {
                    let address = self.ask_for_address(wish)?;
                    if let Some(draft) = self.try_chip(&place, address, wish)? {
                        return Ok(draft);
                    }
                }
                Remedy::Stop => {
                    return Err(self.pause("Switch the board off, and see to the wires.", wish));
                }
            }
        }
    }
}
