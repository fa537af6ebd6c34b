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

/// What the cache of ZFS would give up. The kernel does not count that as available.
fn zfs_cache(machine: &Machine) -> Option<u64> {
    let table = machine.read("proc/spl/kstat/zfs/arcstats").ok()?;
    let bytes = |name: &str| {
        let line = table.lines().find(|line| line.split_whitespace().next() == Some(name))?;
        line.split_whitespace().last()?.parse::<u64>().ok()
    };
    bytes("size")?.checked_sub(bytes("c_min")?)
}

fn take(machine: &Machine) -> Result<Value> {
    let text = machine.read("proc/meminfo")?;
    let bytes = |label: &str| {
        let rest = text.lines().find_map(|line| line.strip_prefix(label));
        let kibibytes = rest.and_then(|rest| rest.split_whitespace().next()?.parse::<u64>().ok());
        kibibytes
            .map(|count| count.saturating_mul(1024))
            .with_context(|| format!("/proc/meminfo lacks {label}"))
    };

    let has_zfs = machine.path("proc/spl").exists();
    let total = bytes("MemTotal:")?;
    let cache = if has_zfs { zfs_cache(machine) } else { None };
    let free = bytes("MemAvailable:")?.saturating_add(cache.unwrap_or(0)).min(total);
    ensure!(total > 0, "/proc/meminfo has no memory");

    let used = total - free;
    let percent = (100.0 * used as f64 / total as f64).round() as u64;
    Ok(fields(
        [("percent", percent), ("used", used), ("free", free), ("total", total)]
            .map(|(name, number)| (name, Some(number.into()))),
    ))
}
