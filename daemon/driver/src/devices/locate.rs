//! Finds the chip and offsets that the configuration means, or says why it cannot.

use std::io;
use std::path::{Path, PathBuf};

use super::OpenError::{InUse, Misconfigured, Unavailable};
use super::{EdgeLine, Lines, OpenError};
use crate::wiring::{Bias, Line, Pin};

pub(super) const CONSUMER_PREFIX: &str = "lcdbusd";
/// The buses that raspi-config enables. A Pi has others that are always there, such as for HDMI.
const HEADER_BUSES: [&str; 3] = ["/dev/i2c-1", "/dev/spidev0.0", "/dev/spidev0.1"];

pub(super) struct LineInfo {
    pub name: String,
    /// Set while something holds the line.
    pub consumer: Option<String>,
}

/// A GPIO chip, through either of the kernel's interfaces.
pub(super) trait GpioChip {
    fn label(&self) -> &str;
    fn line_count(&self) -> u32;
    fn line(&mut self, offset: u32) -> io::Result<LineInfo>;
    fn outputs(
        &mut self,
        offsets: &[u32],
        levels: u8,
        consumer: &str,
    ) -> io::Result<Box<dyn Lines>>;
    fn edges(&mut self, offset: u32, bias: Bias, consumer: &str) -> io::Result<Box<dyn EdgeLine>>;
}

/// A device file, and what came of opening it.
pub(super) type Candidate = (PathBuf, io::Result<Box<dyn GpioChip>>);

pub(super) struct Located {
    pub path: PathBuf,
    pub chip: Box<dyn GpioChip>,
    pub offsets: Vec<u32>,
}

/// Explains a failure to open the device file of a `kind` such as `gpio` or `spi`.
pub(super) fn cannot_open(
    path: &Path,
    wanted_for: &str,
    kind: &str,
    error: &io::Error,
) -> OpenError {
    let is_on_pi_header = HEADER_BUSES.iter().any(|bus| path == Path::new(bus));
    let remedy = match error.kind() {
        io::ErrorKind::PermissionDenied => format!(
            "use sudo, or join the device's group (usually {kind}), or have root run `lcdbusd --grant USER`, as the service does before each start"
        ),
        io::ErrorKind::NotFound if is_on_pi_header => format!(
            "this bus is not enabled. On a Raspberry Pi, run `sudo raspi-config nonint do_{kind} 0` and reboot"
        ),
        _ => format!("check the path, and that this {kind} device is enabled on the board"),
    };

    let others = match (error.kind(), path.parent()) {
        (io::ErrorKind::NotFound, Some(folder)) => devices_of_kind(folder, kind),
        _ => String::new(),
    };
    Unavailable(format!(
        "cannot open {} for {wanted_for}: {error}; {remedy}{others}",
        path.display()
    ))
}

/// A sentence that names them, if there are any. The name of each starts with its kind.
fn devices_of_kind(folder: &Path, kind: &str) -> String {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let of_kind = entries.filter(|entry| entry.file_name().to_string_lossy().starts_with(kind));
    let mut paths: Vec<String> = of_kind.map(|entry| entry.path().display().to_string()).collect();
    paths.sort_by_key(|path| (path.len(), path.clone()));

    if paths.is_empty() {
        String::new()
    } else {
        format!(". This machine has {}", paths.join(", "))
    }
}

fn offset_on(chip: &mut dyn GpioChip, line: &Line) -> Option<u32> {
    match line {
        Line::Offset(offset) => Some(*offset).filter(|&offset| offset < chip.line_count()),
        Line::Name(name) => (0..chip.line_count())
            .find(|&offset| chip.line(offset).is_ok_and(|info| info.name == *name)),
    }
}

/// A remedy for a name that people give to a pin, and that no chip has.
fn misnamed(line: &Line) -> Option<String> {
    let Line::Name(name) = line else { return None };
    let name = name.to_uppercase();
    let number = ["BCM", "GPIO", "GP", "IO"].iter().find_map(|prefix| {
        name.strip_prefix(prefix)?.trim_start_matches([' ', '_', '-']).parse::<u32>().ok()
    });

    if ["GND", "GROUND", "VSS", "0V", "VCC", "VDD", "3V3", "5V", "NC", "NONE"]
        .contains(&name.as_str())
    {
        return Some(
            "leave the key out for a pin that is tied to a supply or not wired".to_owned(),
        );
    }

    let usual = format!("GPIO{}", number?);
    (*line != Line::Name(usual.clone()))
        .then(|| format!("a Raspberry Pi calls that line {usual:?}"))
}

/// The one chip that `pin` can be on.
pub(super) fn choose_chip(
    candidates: Vec<Candidate>,
    pin: &Pin,
) -> Result<(PathBuf, Box<dyn GpioChip>), OpenError> {
    let mut matches = Vec::new();
    let mut present = Vec::new();
    let mut failure = None;

    for (path, opened) in candidates {
        match opened {
            Ok(mut chip) => {
                present.push(format!("{:?} ({})", chip.label(), path.display()));
                let is_meant = match &pin.chip {
                    Some(wanted) => wanted == chip.label() || path.ends_with(wanted),
                    None => offset_on(chip.as_mut(), &pin.line).is_some(),
                };
                if is_meant {
                    matches.push((path, chip));
                }
            }
            Err(error) => {
                failure =
                    failure.or_else(|| Some(cannot_open(&path, &pin.to_string(), "gpio", &error)))
            }
        }
    }

    let present = if present.is_empty() { "none".to_owned() } else { present.join(", ") };
    if matches.len() > 1 {
        return Err(Misconfigured(format!(
            "{pin} could be on several GPIO chips; set chip to the path of one of: {present}"
        )));
    }

    matches.pop().ok_or_else(|| {
        failure.unwrap_or_else(|| match &pin.chip {
            Some(chip) => Unavailable(format!("there is no GPIO chip {chip:?} for {pin}; set chip to one of those present: {present}")),
            None => {
                let listed = || format!("gpioinfo lists the names on the chips present: {present}");
                Unavailable(format!("no GPIO chip has {pin}; {}", misnamed(&pin.line).unwrap_or_else(listed)))
            }
        })
    })
}

fn find_line(path: &Path, chip: &mut dyn GpioChip, pin: &Pin) -> Result<u32, OpenError> {
    offset_on(chip, &pin.line).ok_or_else(|| {
        let count = chip.line_count();
        let remedy = misnamed(&pin.line).unwrap_or_else(|| {
            format!("give an offset below {count} or a name that gpioinfo lists for this chip")
        });
        Misconfigured(format!("{} has no {pin}; {remedy}", path.display()))
    })
}

fn same_line(path: &Path, earlier: &Pin, pin: &Pin) -> OpenError {
    let device = path.display();
    Misconfigured(format!("{earlier} and {pin} are the same line of {device}; give each its own"))
}

fn consumer_of(chip: &mut dyn GpioChip, offset: u32) -> Option<String> {
    chip.line(offset).ok()?.consumer
}

fn held(path: &Path, pin: &Pin, consumer: &str) -> OpenError {
    let fact = format!("{pin} of {} is held by {consumer:?}", path.display());
    if consumer.starts_with(CONSUMER_PREFIX) {
        InUse(format!(
            "{fact}; it is in the configuration twice, or another lcdbusd must be stopped"
        ))
    } else {
        Unavailable(format!("{fact}; stop that program or overlay, or use another line"))
    }
}

/// Who may hold a line without that being a problem.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum AllowedHolder {
    Nobody,
    Daemon,
}

/// What would go wrong in taking `pins`, found without taking them.
pub(super) fn inspect(
    candidates: impl Fn(Option<&str>) -> Vec<Candidate>,
    pins: &[&Pin],
    holder: AllowedHolder,
) -> Vec<OpenError> {
    let mut found = Vec::<(PathBuf, u32, &Pin)>::new();
    let mut problems = Vec::new();
    let mut missing_chips = Vec::new();

    for &pin in pins {
        let (path, mut chip) = match choose_chip(candidates(pin.chip.as_deref()), pin) {
            Ok(chosen) => chosen,
            Err(_) if pin.chip.is_some() && missing_chips.contains(&&pin.chip) => continue,
            Err(problem) => {
                missing_chips.push(&pin.chip);
                problems.push(problem);
                continue;
            }
        };

        match find_line(&path, chip.as_mut(), pin) {
            Ok(offset) => {
                let earlier = found.iter().find(|(other, at, _)| (other, *at) == (&path, offset));
                problems.extend(earlier.map(|(_, _, earlier)| same_line(&path, earlier, pin)));
                let consumer = consumer_of(chip.as_mut(), offset);
                let stranger = consumer.filter(|consumer| {
                    !(holder == AllowedHolder::Daemon && consumer.starts_with(CONSUMER_PREFIX))
                });
                problems.extend(stranger.map(|consumer| held(&path, pin, &consumer)));
                found.push((path, offset, pin));
            }
            Err(problem) => problems.push(problem),
        }
    }
    problems
}

/// Finds `pins`, which must be free and all on one chip.
pub(super) fn locate(candidates: Vec<Candidate>, pins: &[Pin]) -> Result<Located, OpenError> {
    let first =
        pins.first().ok_or_else(|| Misconfigured("no GPIO line is configured".to_owned()))?;
    let (path, mut chip) = choose_chip(candidates, first)?;
    let mut offsets = Vec::new();

    for pin in pins {
        let offset = find_line(&path, chip.as_mut(), pin)?;
        if let Some(earlier) = offsets.iter().position(|&earlier| earlier == offset) {
            return Err(same_line(&path, &pins[earlier], pin));
        }
        if let Some(consumer) = consumer_of(chip.as_mut(), offset) {
            return Err(held(&path, pin, &consumer));
        }
        offsets.push(offset);
    }
    Ok(Located { path, chip, offsets })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wiring::Role;

    /// Eight lines named after the label. A kernel driver holds line 7.
    struct FakeChip(&'static str);

    impl GpioChip for FakeChip {
        fn label(&self) -> &str {
            self.0
        }

        fn line_count(&self) -> u32 {
            8
        }

        fn line(&mut self, offset: u32) -> io::Result<LineInfo> {
            Ok(LineInfo {
                name: format!("{}{offset}", self.0),
                consumer: (offset == 7).then(|| "spi0 CS1".to_owned()),
            })
        }

        fn outputs(&mut self, _: &[u32], _: u8, _: &str) -> io::Result<Box<dyn Lines>> {
            Err(io::ErrorKind::Unsupported.into())
        }

        fn edges(&mut self, _: u32, _: Bias, _: &str) -> io::Result<Box<dyn EdgeLine>> {
            Err(io::ErrorKind::Unsupported.into())
        }
    }

    fn board() -> Vec<Candidate> {
        vec![
            ("/dev/gpiochip0".into(), Ok(Box::new(FakeChip("aux")))),
            ("/dev/gpiochip4".into(), Ok(Box::new(FakeChip("GPIO")))),
        ]
    }

    fn pins(chip: Option<&str>, lines: &[&str]) -> Vec<Pin> {
        let pin = |(key, line): (&str, &&str)| Pin {
            role: Role::Rs,
            key: key.to_owned(),
            chip: chip.map(str::to_owned),
            line: line.parse().map_or_else(|_| Line::Name((*line).to_owned()), Line::Offset),
        };
        std::iter::zip(["gpio.rs", "gpio.e", "gpio.rw", "keys.up.line"], lines).map(pin).collect()
    }

    fn find(candidates: Vec<Candidate>, chip: Option<&str>, lines: &[&str]) -> String {
        match locate(candidates, &pins(chip, lines)) {
            Ok(found) => format!("{} {:?}", found.path.display(), found.offsets),
            Err(error) => error.to_string(),
        }
    }

    #[test]
    fn a_chip_is_found_by_label_path_or_line_names() {
        for chip in [Some("GPIO"), Some("/dev/gpiochip4"), Some("gpiochip4"), None] {
            assert_eq!(find(board(), chip, &["GPIO5", "GPIO2"]), "/dev/gpiochip4 [5, 2]");
        }
        assert_eq!(find(board(), Some("aux"), &["3", "aux1"]), "/dev/gpiochip0 [3, 1]");
    }

    #[test]
    fn an_inspection_names_every_line_that_would_fail() {
        let problems = |chip, lines| -> Vec<String> {
            let pins = pins(chip, lines);
            let problems =
                inspect(|_| board(), &pins.iter().collect::<Vec<_>>(), AllowedHolder::Daemon);
            problems.iter().map(OpenError::to_string).collect()
        };

        assert_eq!(problems(Some("GPIO"), &["1", "GPIO2"]), [""; 0]);
        assert_eq!(problems(Some("rp1"), &["1", "2"]).len(), 1);
        assert_eq!(
            problems(Some("GPIO"), &["3", "BCM5", "GND", "GPIO3"]),
            [
                r#"/dev/gpiochip4 has no line "BCM5" (gpio.e); a Raspberry Pi calls that line "GPIO5""#,
                r#"/dev/gpiochip4 has no line "GND" (gpio.rw); leave the key out for a pin that is tied to a supply or not wired"#,
                r#"line 3 (gpio.rs) and line "GPIO3" (keys.up.line) are the same line of /dev/gpiochip4; give each its own"#,
            ]
        );
    }

    #[test]
    fn only_a_missing_bus_of_the_header_gets_the_raspi_config_line() {
        let remedy = |path: &str, kind| {
            cannot_open(Path::new(path), "it", kind, &io::ErrorKind::NotFound.into()).to_string()
        };
        assert!(remedy("/dev/i2c-1", "i2c").contains("`sudo raspi-config nonint do_i2c 0`"));
        assert!(remedy("/dev/spidev0.1", "spi").contains("`sudo raspi-config nonint do_spi 0`"));
        assert!(!remedy("/dev/i2c-22", "i2c").contains("raspi-config"));
    }

    #[test]
    fn each_failure_names_the_device_the_pin_and_the_remedy() {
        assert_eq!(
            find(board(), Some("rp1"), &["1"]),
            r#"there is no GPIO chip "rp1" for line 1 (gpio.rs); set chip to one of those present: "aux" (/dev/gpiochip0), "GPIO" (/dev/gpiochip4)"#
        );
        assert_eq!(
            find(board(), Some("aux"), &["1", "8"]),
            "/dev/gpiochip0 has no line 8 (gpio.e); give an offset below 8 or a name that gpioinfo lists for this chip"
        );
        assert_eq!(
            find(board(), Some("aux"), &["1", "aux1"]),
            r#"line 1 (gpio.rs) and line "aux1" (gpio.e) are the same line of /dev/gpiochip0; give each its own"#
        );
        assert_eq!(
            find(board(), None, &["GPIO7"]),
            r#"line "GPIO7" (gpio.rs) of /dev/gpiochip4 is held by "spi0 CS1"; stop that program or overlay, or use another line"#
        );

        let denied = vec![("/dev/gpiochip0".into(), Err(io::ErrorKind::PermissionDenied.into()))];
        assert_eq!(
            find(denied, Some("aux"), &["1"]),
            "cannot open /dev/gpiochip0 for line 1 (gpio.rs): permission denied; use sudo, or join the device's group (usually gpio), or have root run `lcdbusd --grant USER`, as the service does before each start"
        );
    }

    #[test]
    fn a_bus_that_is_missing_is_named_with_those_that_exist() {
        let folder = tempfile::tempdir().unwrap();
        for name in ["i2c-10", "i2c-3", "spidev1.0"] {
            std::fs::write(folder.path().join(name), "").unwrap();
        }

        let missing = folder.path().join("i2c-1");
        let error = cannot_open(&missing, "the display", "i2c", &io::ErrorKind::NotFound.into());
        let message = error.to_string().replace(folder.path().to_str().unwrap(), "");
        assert!(message.ends_with("This machine has /i2c-3, /i2c-10"), "{message}");
    }
}
