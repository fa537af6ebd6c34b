//! `memory`: as `free` has it, with what is available as `free`.

use anyhow::{Context, Result, ensure};
use minijinja::Value;

use super::{Argument, Kind, Machine, Part, fields, quick};

pub(super) static KIND: Kind = Kind {
    name: "memory",
    argument: Argument::None,
    parts: &[Part {
        fields: &["percent", "used", "free", "total"],
        new: |machine, _| quick(move || take(&machine)),
    }],
};

fn take(machine: &Machine) -> Result<Value> {
    let text = machine.read("proc/meminfo")?;
    let bytes = |label: &str| {
        let rest = text.lines().find_map(|line| line.strip_prefix(label));
        let kibibytes = rest.and_then(|rest| rest.split_whitespace().next()?.parse::<u64>().ok());
        kibibytes
            .map(|count| count.saturating_mul(1024))
            .with_context(|| format!("/proc/meminfo lacks {label}"))
    };

    let total = bytes("MemTotal:")?;
    let free = bytes("MemAvailable:")?.min(total);
    ensure!(total > 0, "/proc/meminfo has no memory");

    let used = total - free;
    let percent = (100.0 * used as f64 / total as f64).round() as u64;
    Ok(fields(
        [("percent", percent), ("used", used), ("free", free), ("total", total)]
            .map(|(name, number)| (name, Some(number.into()))),
    ))
}
