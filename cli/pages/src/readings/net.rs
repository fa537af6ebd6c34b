//! `net(NAME)`: the addresses, traffic and signal of an interface. With no name, that of `ip`.
//! `interfaces`: those that lead out of the machine.

use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use minijinja::Value;

use super::address::{self, Interface};
use super::{
    Argument, FIRST_SAMPLE_TIME, Kind, MAX_SAMPLE_AGE, Machine, Names, Part, Reading, fields,
    number, slow, wifi,
};
use crate::template::never_a_number;

pub(super) static KIND: Kind = Kind {
    name: "net",
    argument: Argument::Optional(names),
    parts: &[
        Part {
            fields: &["ip", "ip6", "up"],
            new: |machine, name| Box::new(Link(Wanted::new(machine, name))),
        },
        Part {
            fields: &["rx", "tx"],
            new: |machine, name| {
                Box::new(Traffic { wanted: Wanted::new(machine, name), last: None })
            },
        },
        Part { fields: &["signal"], new: new_signal },
        Part { fields: &["ssid"], new: new_ssid },
    ],
};

pub(super) static LIST: Kind = Kind {
    name: "interfaces",
    argument: Argument::None,
    parts: &[Part {
        fields: &[],
        new: |machine, _| {
            Box::new(Names(machine, |machine| Ok(outward_names(machine, address::interfaces()?))))
        },
    }],
};

/// The place of the bytes sent among the figures of a line in /proc/net/dev.
const SENT_BYTES: usize = 8;

fn names(_: &Machine) -> Vec<String> {
    let interfaces = address::interfaces().unwrap_or_default().into_iter();
    interfaces.map(|interface| interface.name).filter(|name| !name.starts_with("veth")).collect()
}

/// Hardware, and what has an address of its own, such as a bridge or a VPN, unless it serves containers.
pub(super) fn outward_names(machine: &Machine, interfaces: Vec<Interface>) -> Vec<String> {
    let is_outward = |interface: &Interface| {
        let is_hardware =
            machine.path("sys/class/net").join(&interface.name).join("device").exists();
        let is_guests = interface.serves_guests() || interface.name.starts_with("veth");
        is_hardware || (!interface.v4.is_empty() && !is_guests)
    };
    interfaces.into_iter().filter(is_outward).map(|interface| interface.name).collect()
}

struct Wanted {
    machine: Machine,
    /// Empty for the interface of `ip`.
    name: String,
}

impl Wanted {
    fn new(machine: Machine, name: &str) -> Self {
        Self { machine, name: name.to_owned() }
    }

    fn interface(&self) -> Result<Interface> {
        let interfaces = address::interfaces()?;
        if self.name.is_empty() {
            let chosen = address::choose(&self.machine, &interfaces);
            return Ok(chosen.context("no interface is connected to a network")?.0.clone());
        }
        interfaces
            .into_iter()
            .find(|interface| interface.name == self.name)
            .context("there is no such interface")
    }

    fn name(&self) -> Result<String> {
        if self.name.is_empty() { Ok(self.interface()?.name) } else { Ok(self.name.clone()) }
    }
}

/// The figures after `name:` in one of the tables of /proc/net.
fn figures_of<'a>(table: &'a str, name: &str) -> Option<Vec<&'a str>> {
    let (_, figures) = table
        .lines()
        .filter_map(|line| line.split_once(':'))
        .find(|(label, _)| label.trim() == name)?;
    Some(figures.split_whitespace().collect())
}

struct Link(Wanted);

impl Reading for Link {
    fn take(&mut self) -> Result<Value> {
        let interface = self.0.interface()?;
        if !interface.is_running {
            return Ok(fields([("up", Some(false.into()))]));
        }

        let v4 = interface.best_v4(&self.0.machine).map(|address| address.to_string().into());
        let v6 = interface.best_v6(&self.0.machine).map(|address| address.to_string().into());
        Ok(fields([("ip", v4), ("ip6", v6), ("up", Some(true.into()))]))
    }

    fn min_interval(&self) -> Duration {
        address::MIN_INTERVAL
    }
}

#[derive(Clone)]
pub(super) struct Counts {
    /// A device that is plugged in again gets another index, and counts from 0.
    pub device: (String, Option<u32>),
    pub bytes: [u64; 2],
    pub at: Instant,
}

impl Counts {
    pub fn read(machine: &Machine, name: String) -> Result<Self> {
        let table = machine.read("proc/net/dev")?;
        let figures = figures_of(&table, &name).context("there is no such interface")?;
        let count = |place: usize| figures.get(place)?.parse().ok();
        let (received, sent) =
            count(0).zip(count(SENT_BYTES)).context("/proc/net/dev lacks its counts")?;

        let index = number(&machine.path("sys/class/net").join(&name).join("ifindex")).ok();
        Ok(Self { device: (name, index), bytes: [received, sent], at: Instant::now() })
    }

    pub fn rates_since(&self, earlier: &Self) -> Value {
        let seconds = (self.at - earlier.at).as_secs_f64();
        let [received, sent] = [0, 1].map(|way| {
            // On some 32-bit kernels a count starts again at 4 GiB.
            let bytes = self.bytes[way].checked_sub(earlier.bytes[way])?;
            (self.device == earlier.device)
                .then(|| ((bytes as f64 / seconds).round() as u64).into())
        });
        fields([("rx", received), ("tx", sent)])
    }
}

struct Traffic {
    wanted: Wanted,
    last: Option<Counts>,
}

impl Traffic {
    fn sample(&self) -> Result<Counts> {
        Counts::read(&self.wanted.machine, self.wanted.name()?)
    }

    fn recent(&self) -> Option<&Counts> {
        self.last.as_ref().filter(|counts| counts.at.elapsed() < MAX_SAMPLE_AGE)
    }
}

impl Reading for Traffic {
    fn take(&mut self) -> Result<Value> {
        let earlier = match self.recent() {
            Some(counts) => counts.clone(),
            None => {
                let first = self.sample()?;
                std::thread::sleep(FIRST_SAMPLE_TIME);
                first
            }
        };

        let counts = self.sample()?;
        Ok(self.last.insert(counts).rates_since(&earlier))
    }

    fn may_block(&self) -> bool {
        self.recent().is_none()
    }
}

pub(super) fn signal(machine: &Machine, name: &str) -> Result<Value> {
    let table = machine.read("proc/net/wireless")?;
    let figures = figures_of(&table, name).context("the kernel has no Wi-Fi figures for it")?;
    let level = figures.get(2).and_then(|level| level.trim_end_matches('.').parse::<i32>().ok());

    // Some drivers give 0 for no data, and some -256.
    let level = level.unwrap_or(0);
    ensure!((-200..0).contains(&level), "it is not connected to a Wi-Fi network");
    Ok(fields([("signal", Some(level.into()))]))
}

/// A read asks the driver, which may take its time.
fn new_signal(machine: Machine, name: &str) -> Box<dyn Reading> {
    let wanted = Wanted::new(machine, name);
    slow(move || signal(&wanted.machine, &wanted.name()?))
}

fn new_ssid(machine: Machine, name: &str) -> Box<dyn Reading> {
    let wanted = Wanted::new(machine, name);
    slow(move || {
        let interface = wanted.interface()?;
        // The kernel has a name from the first try to join, whether that works or not.
        let name = if interface.is_running { wifi::network_name(&interface.name)? } else { None };
        Ok(fields([("ssid", name.as_deref().map(never_a_number))]))
    })
}
