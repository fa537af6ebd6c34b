//! `memory` and `swap`: as `free` has them, with what is available as `free`.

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

pub(super) static SWAP: Kind = Kind {
    name: "swap",
    argument: Argument::None,
    parts: &[Part {
        fields: &["percent", "used", "free", "total"],
        new: |machine, _| quick(move || take_swap(&machine)),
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

/// The size after `label` in the text of /proc/meminfo.
fn bytes(table: &str, label: &str) -> Result<u64> {
    let rest = table.lines().find_map(|line| line.strip_prefix(label));
    let kibibytes = rest.and_then(|rest| rest.split_whitespace().next()?.parse::<u64>().ok());
    let kibibytes = kibibytes.with_context(|| format!("/proc/meminfo lacks {label}"))?;
    Ok(kibibytes.saturating_mul(1024))
}

fn usage(total: u64, free: u64) -> Value {
    let free = free.min(total);
    let used = total - free;
    let percent = (100.0 * used as f64 / total as f64).round() as u64;

    let all = [("percent", percent), ("used", used), ("free", free), ("total", total)];
    fields(all.map(|(name, number)| (name, Some(number.into()))))
}

fn take(machine: &Machine) -> Result<Value> {
    let table = machine.read("proc/meminfo")?;
    let total = bytes(&table, "MemTotal:")?;
    ensure!(total > 0, "/proc/meminfo has no memory");

    let has_zfs = machine.path("proc/spl").exists();
    let cache = if has_zfs { zfs_cache(machine) } else { None };
    Ok(usage(total, bytes(&table, "MemAvailable:")?.saturating_add(cache.unwrap_or(0))))
}

fn take_swap(machine: &Machine) -> Result<Value> {
    let table = machine.read("proc/meminfo")?;
    let total = bytes(&table, "SwapTotal:")?;
    ensure!(total > 0, "this machine has no swap");
    Ok(usage(total, bytes(&table, "SwapFree:")?))
}
