//! Sees that no display on I2C or SPI can take another's bytes, and no contrast another PWM's level.

use std::path::{Path, PathBuf};

use lcdbus_driver::devices;
use lcdbus_driver::wiring::{I2c, Select, Spi};
use lcdbus_files::{FileError, Item, Result};

struct Claim {
    /// The key of the wiring table, or of the channel.
    by: String,
    device: PathBuf,
    kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    I2c { address: u8 },
    Spi(Select),
    Light { channel: u32 },
    Contrast { channel: u32 },
}

#[derive(Default)]
pub(super) struct Buses {
    claims: Vec<Claim>,
    /// See [`DisplayConfig::hazard`](super::DisplayConfig::hazard).
    pub hazard: Option<FileError>,
}

/// Follows links, so that two names of one device compare as equal.
fn resolved(device: &Path) -> PathBuf {
    device.canonicalize().unwrap_or_else(|_| device.to_owned())
}

/// `spidev0.0` and `spidev0.1` are two selects of one bus.
fn spi_bus(device: &Path) -> PathBuf {
    device.with_extension("")
}

impl Buses {
    fn claim(&mut self, item: &Item, device: PathBuf, kind: Kind) {
        self.claims.push(Claim { by: item.path.clone(), device, kind });
    }

    pub fn claim_i2c(&mut self, item: &Item, i2c: &I2c) -> Result<()> {
        let device = resolved(&i2c.device);
        let kind = Kind::I2c { address: i2c.address };
        if let Some(earlier) =
            self.claims.iter().find(|claim| claim.device == device && claim.kind == kind)
        {
            return Err(item.error(format!(
                "address {:#04x} on {device:?} is already used for {}; give each display its own",
                i2c.address, earlier.by
            )));
        }

        self.claim(item, device, kind);
        Ok(())
    }

    /// Two backlights may share a channel, as released files may have it.
    pub fn claim_light(&mut self, item: &Item, chip: &str, channel: u32) -> Result<()> {
        self.claim_pwm(item, chip, Kind::Light { channel }, &[Kind::Contrast { channel }])
    }

    pub fn claim_contrast(&mut self, item: &Item, chip: &str, channel: u32) -> Result<()> {
        let kind = Kind::Contrast { channel };
        self.claim_pwm(item, chip, kind, &[kind, Kind::Light { channel }])
    }

    fn claim_pwm(&mut self, item: &Item, chip: &str, kind: Kind, rivals: &[Kind]) -> Result<()> {
        let chip = PathBuf::from(devices::pwm_chip_name(chip));
        let is_rival = |claim: &&Claim| claim.device == chip && rivals.contains(&claim.kind);
        if let Some(earlier) = self.claims.iter().find(is_rival) {
            return Err(item.error(format!(
                "this channel is already used for {}; give each its own",
                earlier.by
            )));
        }

        self.claim(item, chip, kind);
        Ok(())
    }

    /// The kernel keeps transfers apart only by the selects that it drives itself.
    pub fn claim_spi(&mut self, item: &Item, spi: &Spi) -> Result<()> {
        let device = resolved(&spi.device);
        for earlier in &self.claims {
            let Kind::Spi(earlier_select) = earlier.kind else { continue };
            if earlier.device == device {
                return Err(item.error(format!(
                    "{device:?} is already used for {}; give each display its own",
                    earlier.by
                )));
            }

            let selects = [earlier_select, spi.select];
            if spi_bus(&earlier.device) != spi_bus(&device) || selects == [Select::Controller; 2] {
                continue;
            }

            let shared = item.error(format!(
                "{device:?} is on the same SPI bus as {}, and with cs or cs-tied one display would take the other's bytes as commands; move one to another bus, such as /dev/spidev1.0",
                earlier.by
            ));
            if !selects.contains(&Select::Tied) {
                return Err(shared);
            }
            self.hazard = Some(shared);
        }

        self.claim(item, device, Kind::Spi(spi.select));
        Ok(())
    }
}
