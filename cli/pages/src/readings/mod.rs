//! The figures of this machine. Each reading has a file, and a line in [`KINDS`].
//!
//! A reading gives a typed value, or says why there is none. `live` decides when to take it, and
//! `template` how to print it.

mod address;
mod battery;
mod clock;
mod cpu;
mod disk;
mod fan;
mod host;
mod load;
mod locale;
mod memory;
mod net;
mod network_changes;
mod picture;
mod raid;
mod sensor;
mod temperature;
#[cfg(test)]
mod tests;
mod undervoltage;
mod uptime;
mod wifi;

pub use clock::{Clock, check_format};
pub use locale::Locale;
pub use picture::Picture;

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::Duration;

use anyhow::{Context, Result};
use minijinja::Value;

pub static KINDS: [&Kind; 18] = [
    &host::KIND,
    &address::KIND,
    &cpu::KIND,
    &load::KIND,
    &uptime::KIND,
    &temperature::KIND,
    &fan::KIND,
    &undervoltage::KIND,
    &memory::KIND,
    &memory::SWAP,
    &disk::KIND,
    &disk::LIST,
    &net::KIND,
    &net::LIST,
    &sensor::KIND,
    &sensor::LIST,
    &raid::KIND,
    &battery::KIND,
];

static LISTS: [List; 3] = [
    List { names: &disk::LIST, of: &disk::KIND, label: "path" },
    List { names: &net::LIST, of: &net::KIND, label: "name" },
    List { names: &sensor::LIST, of: &sensor::KIND, label: "name" },
];

const USUAL_FILE_BYTES: usize = 4096;
/// Enough for the mounts or routes of a machine with thousands of containers.
const MAX_FILE_BYTES: u64 = 16 << 20;
/// A rate is not worked out from an older sample, since it would not be that of the present.
const MAX_SAMPLE_AGE: Duration = Duration::from_secs(90);
/// The time between the two samples of a first rate.
const FIRST_SAMPLE_TIME: Duration = Duration::from_millis(250);

pub trait Reading: Send {
    fn take(&mut self) -> Result<Value>;

    /// Whether the next [`Reading::take`] may wait, and so needs a thread.
    fn may_block(&self) -> bool {
        false
    }

    /// The least time between two takes.
    fn min_interval(&self) -> Duration {
        Duration::ZERO
    }
}

/// What goes in the brackets after a reading's name.
#[derive(Clone, Copy)]
pub enum Argument {
    None,
    /// The function lists what this machine has.
    Optional(fn(&Machine) -> Vec<String>),
    Required(fn(&Machine) -> Vec<String>),
}

/// The fields of a reading that are taken together. A plain value has none.
pub struct Part {
    pub fields: &'static [&'static str],
    /// It gets the argument, which is empty if there is none.
    pub new: fn(Machine, &str) -> Box<dyn Reading>,
}

pub struct Kind {
    pub name: &'static str,
    pub argument: Argument,
    /// The reading is missing if the first is.
    pub parts: &'static [Part],
}

impl Kind {
    pub fn named(name: &str) -> Option<&'static Self> {
        KINDS.into_iter().find(|kind| kind.name == name)
    }

    pub fn fields(&self) -> Vec<&'static str> {
        self.parts.iter().flat_map(|part| part.fields).copied().collect()
    }
}

/// A list of readings. Each entry is taken by itself, so one that hangs holds up no other.
pub struct List {
    /// It gives the argument of each entry.
    names: &'static Kind,
    pub of: &'static Kind,
    /// The field of an entry that has its argument.
    pub label: &'static str,
}

impl List {
    pub fn named(name: &str) -> Option<&'static Self> {
        LISTS.iter().find(|list| list.names.name == name)
    }
}

/// How a template asks for a reading, such as `disk('/srv')`.
pub fn words(name: &str, argument: &str) -> String {
    match argument {
        "" => name.to_owned(),
        _ => format!("{name}('{}')", argument.escape_debug()),
    }
}

/// The folder that has `proc` and `sys`. Tests make one up.
#[derive(Clone)]
pub struct Machine(PathBuf);

impl Machine {
    pub fn this() -> Self {
        Self(PathBuf::from("/"))
    }

    fn path(&self, path: &str) -> PathBuf {
        self.0.join(path)
    }

    fn read(&self, path: &str) -> Result<String> {
        read(&self.path(path))
    }

    /// The entries of a folder, in the order of their names.
    fn entries(&self, folder: &str) -> Vec<PathBuf> {
        entries(&self.path(folder))
    }

    /// The folder of the hwmon chip with this name. Its number changes between boots.
    fn hwmon(&self, name: &str) -> Option<PathBuf> {
        let has_name = |chip: &PathBuf| read(&chip.join("name")).is_ok_and(|own| own == name);
        self.entries("sys/class/hwmon").into_iter().find(has_name)
    }
}

fn read(file: &Path) -> Result<String> {
    // The kernel gives these files no size. Without room, they would be read in tiny steps.
    let mut bytes = Vec::with_capacity(USUAL_FILE_BYTES);
    File::open(file)
        .and_then(|file| file.take(MAX_FILE_BYTES).read_to_end(&mut bytes))
        .with_context(|| format!("cannot read {file:?}"))?;
    Ok(String::from_utf8_lossy(&bytes).trim().to_owned())
}

/// The first word of a file, as a number.
fn number<T: FromStr>(file: &Path) -> Result<T> {
    let text = read(file)?;
    let number = text.split_whitespace().next().and_then(|word| word.parse().ok());
    number.with_context(|| format!("{file:?} has no number"))
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
    paths.sort_by_key(|path| (path.as_os_str().len(), path.clone()));
    paths
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// A value with fields. Those that are `None` are missing.
fn fields<const N: usize>(fields: [(&str, Option<Value>); N]) -> Value {
    Value::from_pairs(fields.into_iter().filter_map(|(name, value)| Some((name, value?))))
}

/// A reading that keeps nothing between takes, and does not wait.
struct Quick<F>(F);

impl<F: FnMut() -> Result<Value> + Send> Reading for Quick<F> {
    fn take(&mut self) -> Result<Value> {
        self.0()
    }
}

/// A reading that keeps nothing between takes, and may wait.
struct Slow<F>(F);

impl<F: FnMut() -> Result<Value> + Send> Reading for Slow<F> {
    fn take(&mut self) -> Result<Value> {
        self.0()
    }

    fn may_block(&self) -> bool {
        true
    }
}

fn quick(take: impl FnMut() -> Result<Value> + Send + 'static) -> Box<dyn Reading> {
    Box::new(Quick(take))
}

pub(crate) fn slow(take: impl FnMut() -> Result<Value> + Send + 'static) -> Box<dyn Reading> {
    Box::new(Slow(take))
}

/// The names for a [`List`]. They seldom change, and take long to find.
struct Names(Machine, fn(&Machine) -> Result<Vec<String>>);

impl Reading for Names {
    fn take(&mut self) -> Result<Value> {
        Ok(self.1(&self.0)?.into())
    }

    fn min_interval(&self) -> Duration {
        Duration::from_secs(10)
    }
}
