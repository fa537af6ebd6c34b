//! The figures of this machine. One that cannot be read is `None`.

use std::fs;
use std::net::IpAddr;

use nix::net::if_::InterfaceFlags;

pub struct Readings {
    pub host: String,
    pub address: Option<IpAddr>,
    pub time: String,
    pub load: Option<f64>,
    pub celsius: Option<f64>,
    /// Of the root file system, from 0 to 1.
    pub disk_use: Option<f64>,
}

fn first_number(file: &str) -> Option<f64> {
    fs::read_to_string(file).ok()?.split_whitespace().next()?.parse().ok()
}

/// The address on the interface of the default route, or else on any other; IPv4 first.
fn address() -> Option<IpAddr> {
    let routes = fs::read_to_string("/proc/net/route").unwrap_or_default();
    let default_route = routes
        .lines()
        .find_map(|route| route.split_once('\t').filter(|(_, rest)| rest.starts_with("00000000")));
    let is_usable = |flags: InterfaceFlags| {
        flags.contains(InterfaceFlags::IFF_RUNNING) && !flags.contains(InterfaceFlags::IFF_LOOPBACK)
    };

    let addresses = nix::ifaddrs::getifaddrs()
        .ok()?
        .filter(|interface| is_usable(interface.flags))
        .filter_map(|interface| {
            let address = interface.address?;
            let v6 = || {
                Some(address.as_sockaddr_in6()?.ip())
                    .filter(|ip| !ip.is_unicast_link_local())
                    .map(IpAddr::V6)
            };
            let ip = address.as_sockaddr_in().map(|v4| IpAddr::V4(v4.ip())).or_else(v6)?;
            Some((
                ip.is_ipv6(),
                default_route.is_none_or(|(name, _)| name != interface.interface_name),
                ip,
            ))
        });
    addresses.min().map(|(.., ip)| ip)
}

/// The used share of the root file system. Like `df`, it leaves out the blocks reserved for root.
fn disk_use() -> Option<f64> {
    let disk = nix::sys::statvfs::statvfs("/").ok()?;
    let used = disk.blocks().saturating_sub(disk.blocks_free()) as f64;
    Some(used / (used + disk.blocks_available() as f64)).filter(|fraction| fraction.is_finite())
}

impl Readings {
    pub fn take() -> Self {
        Self {
            host: nix::unistd::gethostname().unwrap_or_default().to_string_lossy().into_owned(),
            address: address(),
            time: jiff::Zoned::now().strftime("%H:%M").to_string(),
            load: first_number("/proc/loadavg"),
            celsius: first_number("/sys/class/thermal/thermal_zone0/temp")
                .map(|millidegrees| millidegrees / 1000.0),
            disk_use: disk_use(),
        }
    }
}
