//! The emulator in place of a board, wired as the configuration says.

use std::collections::HashMap;
use std::io;
use std::os::unix::net::UnixDatagram;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use lcdbus_content::font::Rom;
use lcdbus_driver::clock::{Clock, Nanos};
use lcdbus_driver::devices::{
    self, Edge, EdgeLine, Hardware, I2cPort, Lamp, Lines, OpenError, Port, STANDARD_HERTZ, SpiPort,
};
use lcdbus_driver::wiring::{
    self, Backlight, Bias, Framing, Panel, Pin, Pinout, Role, Select, Strobing, Wiring,
};
use lcdbus_emulator::{
    self as emulator, BackpackPinout, Board, Bus, BusError, Expander, I2cBus, I2cChip, I2cDevice,
    LightChip, Model, Time, pin,
};

use super::lines::{Contact, Group, Input};
use crate::config::DisplayConfig;

/// Far below spidev's usual 4096, so that every frame has to be split.
const SPI_LIMIT: usize = 100;
/// The kernel's first GPIO interface keeps this many for a line, and drops the newest.
const QUEUED_EDGES: usize = 16;

pub struct Emulated {
    pub board: Board,
    clock: Arc<dyn Clock>,
    panel: Panel,
    i2c_chip: Option<I2cChip>,
    /// The chip that drives the light, with its address.
    light_chip: Option<(u8, I2cChip)>,
    /// The share of the time that a contrast's PWM is high, in percent.
    contrast_duty: Arc<AtomicU8>,
    /// A dimmed backlight's level, or the level on a switched one's line.
    lamp: Arc<AtomicU8>,
    /// The far end of each key's line, by its key in the configuration.
    contacts: Mutex<HashMap<String, (UnixDatagram, Arc<Contact>)>>,
}

fn bus(panel: &Panel) -> Bus {
    let parallel = panel.module.describe().parallel;
    let has_mode_pins = parallel.is_some_and(|parallel| parallel.modes.len() > 1);

    match &panel.wiring {
        Wiring::Gpio(gpio) if has_mode_pins => {
            let four_bit = gpio.data.len() == 4;
            match gpio.strobing {
                Strobing::Separate => Bus::I8080 { four_bit },
                Strobing::Enable { .. } => Bus::M6800 { four_bit },
            }
        }
        Wiring::I2c(i2c) if i2c.pinout.is_none() => Bus::I2c,
        Wiring::Gpio(_) | Wiring::I2c(_) => Bus::Strobed,
        Wiring::Spi(spi) => match spi.framing {
            Framing::St7920 => Bus::Serial,
            Framing::S8 => Bus::S8,
            Framing::S8uc => Bus::S8uc,
            Framing::S9 => Bus::S9,
            Framing::FourWire => Bus::FourWire,
        },
    }
}

fn chip_label(pins: &[Pin]) -> &str {
    pins.first().and_then(|pin| pin.chip.as_deref()).unwrap_or_default()
}

fn i2c_device(panel: &Panel) -> Option<I2cDevice> {
    let Wiring::I2c(i2c) = &panel.wiring else { return None };
    match i2c.pinout {
        None => Some(I2cDevice::Controller),
        Some(Pinout::Adafruit) => Some(I2cDevice::Expander(Expander::Backpack)),
        Some(Pinout::AdafruitPlate) => Some(I2cDevice::Expander(Expander::Plate)),
        Some(pinout) => BackpackPinout::named(pinout.name()).map(I2cDevice::Pcf8574),
    }
}

fn light_chip(panel: &Panel) -> Option<(u8, I2cChip)> {
    let Some(Backlight::Chip { i2c, .. }) = &panel.backlight else { return None };
    Some((i2c.address, I2cDevice::Light(LightChip::at(i2c.address)?).into()))
}

fn unavailable(error: BusError) -> OpenError {
    OpenError::Unavailable(format!("emulator: {error}"))
}

impl Emulated {
    /// The emulator's idea of the panel, which a caller may change before it builds a board.
    pub fn model(config: &DisplayConfig) -> Result<Model, OpenError> {
        let panel = &config.panel;
        let mut model =
            Model::named(panel.module.name).ok_or_else(|| unavailable(BusError::Unsupported))?;
        model.bus = bus(panel);

        model.rom = match config.geometry.rom().unwrap_or(Rom::A00) {
            Rom::A00 | Rom::St7920 => emulator::Rom::A00,
            Rom::A02 => emulator::Rom::A02,
            Rom::St7066u0b => emulator::Rom::St7066u0b,
            Rom::Russian => emulator::Rom::Russian,
        };

        if let Wiring::Gpio(gpio) = &panel.wiring {
            model.reads_on_high = gpio.strobing != Strobing::Enable { reads_on_high: false };
            model.high_nibble_first = gpio.high_nibble_first;
            model.wires.posts_writes = chip_label(&gpio.control) == devices::RP1;
        }
        Ok(model)
    }

    pub fn new(panel: &Panel, model: Model, time: Arc<dyn Time>, line_cost: Duration) -> Self {
        let board = Board::new(model, time.clone(), line_cost.as_nanos() as u64);
        if let Wiring::Gpio(gpio) = &panel.wiring
            && let Strobing::Enable { reads_on_high } = gpio.strobing
            && wiring::mask(&gpio.control, Role::Rw) == 0
        {
            board.strap(pin::RW, if reads_on_high { 0 } else { pin::RW });
        }

        Self {
            board,
            clock: Arc::new(EmulatorClock(time)),
            panel: panel.clone(),
            i2c_chip: i2c_device(panel).map(I2cChip::from),
            light_chip: light_chip(panel),
            contrast_duty: Arc::default(),
            lamp: Arc::default(),
            contacts: Mutex::default(),
        }
    }

    /// How brightly the backlight shines, from 0 to 100, if there is one.
    pub fn light(&self) -> Option<u8> {
        let lamp = self.lamp.load(Ordering::Relaxed);
        let switched = |lit: bool| if lit { 100 } else { 0 };
        match &self.panel.backlight {
            Some(Backlight::Line { active_low, .. }) => Some(switched((lamp == 1) != *active_low)),
            Some(Backlight::Pwm { .. } | Backlight::Device(_)) => Some(lamp),
            Some(Backlight::Chip { .. }) | None => self.coloured_light()?.into_iter().max(),
        }
    }

    /// The red, green and blue of a light that a backpack or a light chip drives.
    fn coloured_light(&self) -> Option<[u8; 3]> {
        let chip = match (&self.light_chip, &self.panel.wiring) {
            (Some((_, chip)), _) => chip,
            (None, Wiring::I2c(i2c)) if i2c.pinout.is_some() && self.panel.has_own_light() => {
                self.i2c_chip.as_ref()?
            }
            _ => return None,
        };
        Some(chip.light(&self.board))
    }

    pub fn colour(&self) -> Option<[bool; 3]> {
        Some(self.coloured_light()?.map(|level| level > 0))
    }

    pub fn contrast_duty(&self) -> Option<u8> {
        self.panel.contrast_pwm.as_ref().map(|_| self.contrast_duty.load(Ordering::Relaxed))
    }

    /// Moves a key's line to a level.
    pub fn touch(&self, pin: &Pin, high: bool) {
        if let Some(bit) = pin.plate_button()
            && let Some(chip) = &self.i2c_chip
        {
            return chip.hold_button(bit as u8, !high);
        }

        let edge = Edge { high, at: Duration::from_nanos(self.clock.nanos()) };
        let contacts = self.contacts.lock().unwrap_or_else(PoisonError::into_inner);
        let Some((socket, contact)) = contacts.get(&pin.key) else { return };
        let has_moved = contact.high.swap(high, Ordering::Relaxed) != high;

        if has_moved && contact.queued.load(Ordering::Relaxed) < QUEUED_EDGES {
            contact.queued.fetch_add(1, Ordering::Relaxed);
            if edge.send(socket).is_err() {
                contact.queued.fetch_sub(1, Ordering::Relaxed);
            }
        }
    }

    /// Whether edges on a key's line have yet to be read.
    pub fn has_queued_edges(&self, pin: &Pin) -> bool {
        let contacts = self.contacts.lock().unwrap_or_else(PoisonError::into_inner);
        contacts.get(&pin.key).is_some_and(|(_, line)| line.queued.load(Ordering::Relaxed) > 0)
    }

    /// A line leads where the panel's own wiring says, whatever a driver takes it for.
    fn module_pin(&self, wanted: &Pin) -> u16 {
        let wired = self
            .panel
            .pins()
            .into_iter()
            .find(|pin| (&pin.chip, &pin.line) == (&wanted.chip, &wanted.line));

        let select_is_rs =
            matches!(&self.panel.wiring, Wiring::Spi(spi) if spi.framing == Framing::St7920);
        match wired.unwrap_or(wanted).role {
            Role::Cs if select_is_rs => pin::RS,
            Role::Rs => pin::RS,
            Role::Rw => pin::RW,
            Role::E => pin::E,
            Role::E2 => pin::E2,
            Role::Cs => pin::CS,
            Role::Rst => pin::RST,
            Role::Data(number) => 1 << number,
            Role::Backlight | Role::Key | Role::PlateButton => 0,
        }
    }
}

impl Hardware for Emulated {
    fn clock(&self) -> Arc<dyn Clock> {
        self.clock.clone()
    }

    fn outputs(&self, pins: &[Pin], levels: u8) -> Result<Box<dyn Lines>, OpenError> {
        let module_pins: Vec<u16> = pins.iter().map(|pin| self.module_pin(pin)).collect();
        let high_pins = |levels: usize| {
            module_pins
                .iter()
                .enumerate()
                .filter(|(bit, _)| levels >> bit & 1 == 1)
                .fold(0, |all, (_, pin)| all | pin)
        };

        let mut lines = Group {
            board: self.board.open().map_err(unavailable)?,
            on_module: std::array::from_fn(high_pins),
            pins: module_pins,
            lamp: pins.iter().any(|pin| pin.role == Role::Backlight).then(|| self.lamp.clone()),
            is_output: true,
        };

        lines
            .write(levels)
            .and_then(|()| devices::flushed(chip_label(pins), Box::new(lines)))
            .map_err(|error| OpenError::Unavailable(error.to_string()))
    }

    fn edges(&self, pin: &Pin, bias: Bias) -> Result<Box<dyn EdgeLine>, OpenError> {
        let pair = UnixDatagram::pair().and_then(|(near, far)| {
            near.set_nonblocking(true)?;
            far.set_nonblocking(true)?;
            Ok((near, far))
        });

        let (socket, far_end) =
            pair.map_err(|error| OpenError::Unavailable(format!("cannot emulate {pin}: {error}")))?;
        let high = AtomicBool::new(bias != Bias::PullDown);
        let contact = Arc::new(Contact { high, queued: AtomicUsize::new(0) });
        self.contacts
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(pin.key.clone(), (far_end, contact.clone()));
        Ok(Box::new(Input { socket, contact }))
    }

    fn i2c(&self, wiring: &wiring::I2c) -> Result<Box<dyn Port>, OpenError> {
        let address = wiring.address;
        let hertz = wiring.hertz.unwrap_or(STANDARD_HERTZ);
        let fitted = if let Wiring::I2c(fitted) = &self.panel.wiring { fitted } else { wiring };
        let module = self.i2c_chip.clone().ok_or_else(|| unavailable(BusError::Unsupported))?;
        let light = self.light_chip.clone().filter(|(at, _)| *at == address);
        let (answers_at, chip) = light.unwrap_or((fitted.address, module));

        let bus = I2cBus::new(self.board.open().map_err(unavailable)?, answers_at, chip, hertz);
        Ok(Box::new(I2cPort { bus, address, hertz, takes_empty_writes: true }))
    }

    fn spi(&self, wiring: &wiring::Spi) -> Result<Box<dyn Port>, OpenError> {
        let select = match wiring.select {
            Select::Controller => emulator::Select::Wired,
            Select::Gpio => emulator::Select::Unused,
            Select::Tied => emulator::Select::Tied,
        };

        let device = emulator::Spi::new(
            self.board.open().map_err(unavailable)?,
            wiring.hertz,
            select,
            SPI_LIMIT,
        )
        .map_err(unavailable)?;
        Ok(Box::new(SpiPort { device, longest_transfer: SPI_LIMIT, hertz: wiring.hertz }))
    }

    fn backlight(&self, wiring: &Backlight, level: u8) -> Result<Box<dyn Lamp>, OpenError> {
        let mut dimmer = match wiring {
            Backlight::Line { pin, active_low } => {
                return devices::switched_backlight(self, pin, *active_low, level);
            }
            Backlight::Chip { chip, i2c } => return devices::backlight_on_chip(self, chip, i2c),
            Backlight::Pwm { active_low, .. }
                if self.panel.contrast_pwm.as_ref() == Some(wiring) =>
            {
                Dimmer { share: self.contrast_duty.clone(), is_inverted: *active_low }
            }
            Backlight::Pwm { .. } | Backlight::Device(_) => {
                Dimmer { share: self.lamp.clone(), is_inverted: false }
            }
        };

        dimmer.set(level).map_err(|error| OpenError::Unavailable(error.to_string()))?;
        Ok(Box::new(dimmer))
    }
}

struct EmulatorClock(Arc<dyn Time>);

impl Clock for EmulatorClock {
    fn nanos(&self) -> Nanos {
        self.0.now()
    }

    fn spin_until(&self, deadline: Nanos) {
        self.0.wait_until(deadline);
    }

    fn sleep_until(&self, deadline: Nanos) {
        self.0.sleep_until(deadline);
    }
}

struct Dimmer {
    share: Arc<AtomicU8>,
    is_inverted: bool,
}

impl Lamp for Dimmer {
    fn set(&mut self, level: u8) -> io::Result<()> {
        let share = if self.is_inverted { 100_u8.saturating_sub(level) } else { level };
        self.share.store(share, Ordering::Relaxed);
        Ok(())
    }
}
