//! The devices of a real board.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::{fs, io};

use linux_embedded_hal::spidev::{SpiModeFlags, Spidev, SpidevOptions};
use nix::fcntl::{FcntlArg, OFlag, fcntl};
use tracing::warn;

use super::claims::Claims;
use super::locate::{
    CONSUMER_PREFIX, Candidate, GpioChip, Located, cannot_open, choose_chip, inspect, locate,
};
use super::{
    EdgeLine, Hardware, Lamp, Lines, OpenError, Port, SpiPort, backlight, gpio_v1, gpio_v2,
    i2c_adapter, posted,
};
use crate::clock::{Clock, SystemClock};
use crate::wiring::{self, Bias, Framing, Pin, Select};

const SPIDEV_LIMIT_FILE: &str = "/sys/module/spidev/parameters/bufsiz";
const SPIDEV_DEFAULT_LIMIT: usize = 4096;

/// What has once been opened through this stays claimed until it is dropped.
pub struct Linux {
    consumer: String,
    clock: Arc<SystemClock>,
    claims: Mutex<Claims>,
}

impl Linux {
    pub fn new(display: &str) -> Self {
        Self {
            consumer: format!("{CONSUMER_PREFIX}:{display}"),
            clock: Arc::default(),
            claims: Mutex::default(),
        }
    }

    fn claim(&self, device: &Path, number: u32, what: &str) -> Result<(), OpenError> {
        self.claims.lock().unwrap_or_else(PoisonError::into_inner).claim(device, number, what)
    }

    fn request<T>(
        &self,
        pins: &[Pin],
        request: impl FnOnce(&mut Located, &str) -> io::Result<T>,
    ) -> Result<T, OpenError> {
        let chip = pins.first().and_then(|pin| pin.chip.as_deref());
        let mut found = locate(candidates(chip), pins)?;
        for (pin, &offset) in pins.iter().zip(&found.offsets) {
            self.claim(&found.path, offset, &pin.to_string())?;
        }

        request(&mut found, &self.consumer).map_err(|error| {
            let pins: Vec<String> = pins.iter().map(Pin::to_string).collect();
            OpenError::Unavailable(format!(
                "{} refuses {}: {error}; check with gpioinfo that they are free for general use",
                found.path.display(),
                pins.join(", ")
            ))
        })
    }
}

fn open_chip(path: &Path) -> io::Result<Box<dyn GpioChip>> {
    gpio_v1::open(path)?.map_or_else(|| gpio_v2::open(path), Ok)
}

/// The chip at `chip` if that is a path, or else every chip.
fn candidates(chip: Option<&str>) -> Vec<Candidate> {
    let mut paths: Vec<PathBuf> = match chip {
        Some(path) if path.starts_with('/') => vec![path.into()],
        // Links are left out: the Raspberry Pi 5 has one for its chip's earlier number.
        _ => fs::read_dir("/dev")
            .into_iter()
            .flatten()
            .flatten()
            .filter(|entry| entry.file_name().as_encoded_bytes().starts_with(b"gpiochip"))
            .map(|entry| entry.path())
            .filter(|path| !path.is_symlink())
            .collect(),
    };

    paths.sort();
    paths.into_iter().map(|path| (path.clone(), open_chip(&path))).collect()
}

/// A line for each GPIO chip.
pub fn gpio_chips() -> Vec<String> {
    let describe = |(path, opened): Candidate| match opened {
        Ok(chip) => format!("{}: {:?}, {} lines", path.display(), chip.label(), chip.line_count()),
        Err(error) => cannot_open(&path, "a look", "gpio", &error).to_string(),
    };
    candidates(None).into_iter().map(describe).collect()
}

/// The device file of the chip that `pin` is on, if there is one such.
pub fn chip_of(pin: &Pin) -> Option<PathBuf> {
    choose_chip(candidates(pin.chip.as_deref()), pin).ok().map(|(path, _)| path)
}

/// What would go wrong in taking `pins`. `None` on a machine with no GPIO chip.
pub fn inspect_lines(pins: &[&Pin], holder: super::AllowedHolder) -> Option<Vec<OpenError>> {
    let chips = candidates(None);
    if chips.iter().all(|(_, chip)| chip.is_err()) {
        let (path, opened) = chips.into_iter().next()?;
        return Some(vec![cannot_open(&path, "checking the lines", "gpio", &opened.err()?)]);
    }
    Some(inspect(candidates, pins, holder))
}

impl Hardware for Linux {
    fn clock(&self) -> Arc<dyn Clock> {
        self.clock.clone()
    }

    fn outputs(&self, pins: &[Pin], levels: u8) -> Result<Box<dyn Lines>, OpenError> {
        self.request(pins, |found, consumer| {
            let lines = found.chip.outputs(&found.offsets, levels, consumer)?;
            posted::flushed(found.chip.label(), lines)
        })
    }

    fn edges(&self, pin: &Pin, bias: Bias) -> Result<Box<dyn EdgeLine>, OpenError> {
        self.request(std::slice::from_ref(pin), |found, consumer| {
            let line = found.chip.edges(found.offsets[0], bias, consumer)?;
            fcntl(line.as_fd(), FcntlArg::F_SETFL(OFlag::O_NONBLOCK))?;
            Ok(line)
        })
    }

    fn i2c(&self, wiring: &wiring::I2c) -> Result<Box<dyn Port>, OpenError> {
        let address = wiring.address;
        self.claim(&wiring.device, address.into(), &format!("address {address:#04x}"))?;
        i2c_adapter::open(wiring)
    }

    fn spi(&self, wiring: &wiring::Spi) -> Result<Box<dyn Port>, OpenError> {
        let path = &wiring.device;
        self.claim(path, 0, "the chip select")?;

        let mut device =
            Spidev::open(path).map_err(|error| cannot_open(path, "spi.device", "spi", &error))?;
        let (select, remedy) = match wiring.select {
            Select::Controller if wiring.framing != Framing::FourWire => (
                SpiModeFlags::SPI_CS_HIGH,
                "if it has no active-high chip select, wire CS to a GPIO line and set cs",
            ),
            _ => (SpiModeFlags::empty(), "check that it is a spidev device that can run at hertz"),
        };
        let options = SpidevOptions::new()
            .bits_per_word(8)
            .max_speed_hz(wiring.hertz)
            .mode(SpiModeFlags::SPI_MODE_0 | select)
            .build();
        device.configure(&options).map_err(|error| {
            OpenError::Misconfigured(format!("cannot set up {}: {error}; {remedy}", path.display()))
        })?;
        // Where the kernel drives the select as a GPIO line, as on a Raspberry Pi, it ignores the flag.
        let mode = device.query_configuration().ok().and_then(|options| options.spi_mode);
        if mode.is_some_and(|mode| !mode.contains(select)) {
            warn!(
                "the device tree decides the polarity of the chip select of {}, and the module needs active high; if it stays blank, wire CS to a free GPIO line and set cs",
                path.display()
            );
        }
        let limit =
            fs::read_to_string(SPIDEV_LIMIT_FILE).ok().and_then(|text| text.trim().parse().ok());
        Ok(Box::new(SpiPort {
            device,
            longest_transfer: limit.unwrap_or(SPIDEV_DEFAULT_LIMIT),
            hertz: wiring.hertz,
        }))
    }

    fn backlight(&self, wiring: &wiring::Backlight, level: u8) -> Result<Box<dyn Lamp>, OpenError> {
        backlight::open(self, Path::new(backlight::SYSFS_CLASSES), wiring, level)
    }
}
