//! The buses that a board has, as sysfs tells of them.

use std::fs;
use std::path::{Path, PathBuf};

const DEVICE_TREE: &str = "sys/firmware/devicetree/base";
/// Words in the names of adapters that lead to a monitor or to a PC's own chips.
const INNER_ADAPTERS: [&str; 8] =
    ["hdmi", "ddc", "smbus", "aux", "i915", "nvidia", "amdgpu", "rsb"];
/// Words in the names of chips that power a board.
const POWER_CHIPS: [&str; 9] =
    ["pmic", "axp", "rk8", "tps65", "da90", "pca945", "bd718", "fan53", "syr8"];
/// The pin of a Pi's header that each line is on, from GPIO0 to GPIO27.
const HEADER_PINS: [u8; 28] = [
    27, 28, 3, 5, 7, 29, 31, 26, 24, 21, 19, 23, 32, 33, 8, 10, 36, 11, 12, 35, 38, 40, 15, 16, 18,
    22, 37, 13,
];

pub struct I2cBus {
    pub device: PathBuf,
    pub name: String,
}

pub struct Board {
    /// The folder that has `sys` and `dev`.
    pub root: PathBuf,
}

/// The pin of a Raspberry Pi's header that a line such as `GPIO25` is on.
pub fn header_pin(line: &str) -> Option<u8> {
    HEADER_PINS.get(line.strip_prefix("GPIO")?.parse::<usize>().ok()?).copied()
}

/// The reverse of [`header_pin`].
pub fn line_at(pin: u8) -> Option<String> {
    HEADER_PINS.iter().position(|&known| known == pin).map(|number| format!("GPIO{number}"))
}

fn text_of(file: &Path) -> String {
    let bytes = fs::read(file).unwrap_or_default();
    String::from_utf8_lossy(&bytes).replace(char::is_control, " ").trim().to_owned()
}

fn has_any(file: &Path, words: &[&str]) -> bool {
    let text = text_of(file).to_lowercase();
    words.iter().any(|word| text.contains(word))
}

/// Those whose names start with `prefix`, in the order of their numbers.
fn entries(folder: &Path, prefix: &str) -> Vec<PathBuf> {
    let all = fs::read_dir(folder).into_iter().flatten().flatten();
    let wanted = all.filter(|entry| entry.file_name().to_string_lossy().starts_with(prefix));
    let mut paths: Vec<PathBuf> = wanted.map(|entry| entry.path()).collect();
    paths.sort_by_key(|path| (path.as_os_str().len(), path.clone()));
    paths
}

fn is_inner(adapter: &Path) -> bool {
    let chips = entries(&adapter.join("device"), "");
    has_any(&adapter.join("name"), &INNER_ADAPTERS)
        || chips.iter().any(|chip| has_any(&chip.join("name"), &POWER_CHIPS))
}

impl Board {
    pub fn is_pi(&self) -> bool {
        text_of(&self.root.join(DEVICE_TREE).join("model")).starts_with("Raspberry Pi")
    }

    /// The node that a Pi's device tree names for pins 3 and 5.
    fn header_node(&self) -> Option<PathBuf> {
        let tree = self.root.join(DEVICE_TREE);
        let node = text_of(&tree.join("__symbols__/i2c_arm"));
        tree.join(node.strip_prefix('/')?).canonicalize().ok()
    }

    /// Whether it is known which bus is the header's, even while that is switched off.
    pub fn knows_header(&self) -> bool {
        self.header_node().is_some()
    }

    fn i2c_buses_where(&self, is_wanted: impl Fn(&Path) -> bool) -> Vec<I2cBus> {
        let bus = |adapter: PathBuf| I2cBus {
            device: Path::new("/dev").join(adapter.file_name().unwrap_or_default()),
            name: text_of(&adapter.join("name")),
        };
        let adapters = entries(&self.root.join("sys/class/i2c-dev"), "i2c-");
        adapters.into_iter().filter(|adapter| is_wanted(adapter)).map(bus).collect()
    }

    pub fn header_bus(&self) -> Option<PathBuf> {
        let node = self.header_node()?;
        let is_at_node = |adapter: &Path| {
            adapter.join("device/of_node").canonicalize().is_ok_and(|at| at == node)
        };
        self.i2c_buses_where(is_at_node).pop().map(|bus| bus.device)
    }

    /// All but those that are known to lead to the board's own chips.
    pub fn possible_i2c_buses(&self) -> Vec<I2cBus> {
        self.i2c_buses_where(|adapter| !is_inner(adapter))
    }

    pub fn spi_devices(&self) -> Vec<PathBuf> {
        let in_dev = |path: PathBuf| Path::new("/dev").join(path.file_name().unwrap_or_default());
        entries(&self.root.join("dev"), "spidev").into_iter().map(in_dev).collect()
    }
}
