//! `ip`: the address at which a neighbour reaches this machine.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::time::Duration;

use anyhow::{Context, Result};
use minijinja::Value;
use nix::net::if_::InterfaceFlags;

use super::network_changes::NetworkChanges;
use super::{Argument, Kind, Machine, Part, Reading, entries, file_name};

pub(super) static KIND: Kind =
    Kind { name: "ip", argument: Argument::None, parts: &[Part { fields: &[], new }] };

/// Listing the interfaces costs more than any other quick reading.
pub(super) const MIN_INTERVAL: Duration = Duration::from_secs(4);

/// Interfaces whose names start so lead only to containers or virtual machines.
const GUEST_NAMES: [&str; 10] = [
    "docker", "podman", "cni", "flannel", "virbr", "lxcbr", "lxdbr", "incusbr", "vboxnet", "vmnet",
];
const VPN_NAMES: [&str; 4] = ["tun", "wg", "tailscale", "zt"];
/// Temporary, duplicate, deprecated and tentative.
const UNUSABLE_V6_FLAGS: u32 = 0x01 | 0x08 | 0x20 | 0x40;
const REJECT_ROUTE: u32 = 0x200;

#[derive(Clone, Debug, Default)]
pub(super) struct Interface {
    pub name: String,
    /// It is up and has a carrier. Its routes and addresses stay without one.
    pub is_running: bool,
    pub is_tunnel: bool,
    /// Each with its netmask.
    pub v4: Vec<(Ipv4Addr, Ipv4Addr)>,
}

/// All but the loopback, in the kernel's order.
pub(super) fn interfaces() -> Result<Vec<Interface>> {
    let mut interfaces: Vec<Interface> = Vec::new();
    for entry in nix::ifaddrs::getifaddrs()?
        .filter(|entry| !entry.flags.contains(InterfaceFlags::IFF_LOOPBACK))
    {
        // An address may have a label, such as eth0:1.
        let name = entry.interface_name.split(':').next().unwrap_or_default();
        let place =
            interfaces.iter().position(|known| known.name == name).unwrap_or(interfaces.len());
        if place == interfaces.len() {
            interfaces.push(Interface {
                name: name.to_owned(),
                is_running: entry.flags.contains(InterfaceFlags::IFF_RUNNING),
                is_tunnel: entry.flags.contains(InterfaceFlags::IFF_POINTOPOINT),
                v4: Vec::new(),
            });
        }

        let [address, netmask] =
            [entry.address, entry.netmask].map(|address| Some(address?.as_sockaddr_in()?.ip()));
        interfaces[place].v4.extend(address.zip(netmask));
    }
    Ok(interfaces)
}

struct DefaultRoute {
    interface: String,
    metric: u32,
    gateway: Option<Ipv4Addr>,
}

fn hex(word: &str) -> Option<u32> {
    u32::from_str_radix(word, 16).ok()
}

fn v4_default(line: &str) -> Option<DefaultRoute> {
    // A VPN's two routes for half of all addresses have another mask.
    let [interface, "00000000", gateway, _, _, _, metric, "00000000", ..] =
        line.split_whitespace().collect::<Vec<_>>()[..]
    else {
        return None;
    };
    let gateway = Some(hex(gateway)?.to_ne_bytes().into());
    Some(DefaultRoute { interface: interface.to_owned(), metric: metric.parse().ok()?, gateway })
}

fn v6_default(line: &str) -> Option<DefaultRoute> {
    let [_, "00", _, _, _, metric, _, _, flags, interface] =
        line.split_whitespace().collect::<Vec<_>>()[..]
    else {
        return None;
    };
    let route =
        DefaultRoute { interface: interface.to_owned(), metric: hex(metric)?, gateway: None };
    (hex(flags)? & REJECT_ROUTE == 0).then_some(route)
}

fn default_route(machine: &Machine, interface: &Interface, is_v6: bool) -> Option<DefaultRoute> {
    let table = machine.read(if is_v6 { "proc/net/ipv6_route" } else { "proc/net/route" }).ok()?;
    let routes = table.lines().filter_map(if is_v6 { v6_default } else { v4_default });
    routes.filter(|route| route.interface == interface.name).min_by_key(|route| route.metric)
}

impl Interface {
    /// The address in the network of its router, or else its first. One from 169.254 comes last.
    pub fn best_v4(&self, machine: &Machine) -> Option<Ipv4Addr> {
        let gateway = default_route(machine, self, false).and_then(|route| route.gateway);
        let rank = |&&(address, netmask): &&(Ipv4Addr, Ipv4Addr)| {
            let has_router = gateway.is_some_and(|gateway| gateway & netmask == address & netmask);
            (address.is_link_local(), !has_router)
        };
        self.v4.iter().min_by_key(rank).map(|(address, _)| *address)
    }

    /// Its lasting global address. A private one comes last.
    pub fn best_v6(&self, machine: &Machine) -> Option<Ipv6Addr> {
        let usable = |line: &str| {
            let [address, _, _, "00", flags, name] =
                line.split_whitespace().collect::<Vec<_>>()[..]
            else {
                return None;
            };
            let address = Ipv6Addr::from(u128::from_str_radix(address, 16).ok()?);
            (name == self.name && hex(flags)? & UNUSABLE_V6_FLAGS == 0).then_some(address)
        };
        let table = machine.read("proc/net/if_inet6").ok()?;
        table.lines().filter_map(usable).min_by_key(Ipv6Addr::is_unique_local)
    }

    pub fn serves_guests(&self) -> bool {
        // Docker names a bridge after the twelve digits of its network.
        let is_dockers = self.name.strip_prefix("br-").is_some_and(|id| id.len() == 12);
        is_dockers || GUEST_NAMES.iter().any(|start| self.name.starts_with(start))
    }

    fn is_inner(&self) -> bool {
        let is_vpn = VPN_NAMES.iter().any(|start| self.name.starts_with(start));
        self.is_tunnel || is_vpn || self.serves_guests()
    }

    /// Whether it is a device, or a bridge, bond or VLAN on top of one.
    fn has_hardware(&self, machine: &Machine) -> bool {
        let folder = machine.path("sys/class/net").join(&self.name);
        let is_lower_device = |entry: &std::path::PathBuf| {
            file_name(entry).starts_with("lower_") && entry.join("device").exists()
        };
        folder.join("device").exists() || entries(&folder).iter().any(is_lower_device)
    }
}

/// The interface on which a neighbour reaches this machine, and its address.
pub(super) fn choose<'a>(
    machine: &Machine,
    interfaces: &'a [Interface],
) -> Option<(&'a Interface, IpAddr)> {
    let mut candidates = Vec::new();
    for interface in interfaces.iter().filter(|interface| interface.is_running) {
        let v4 = interface.best_v4(machine).map(IpAddr::V4);
        let v6 = interface.best_v6(machine).map(IpAddr::V6);

        for address in v4.into_iter().chain(v6) {
            let metric =
                default_route(machine, interface, address.is_ipv6()).map(|route| route.metric);
            // A modem is a tunnel too, and counts if it is the only way out.
            if interface.is_inner() && metric.is_none() {
                continue;
            }

            let is_unanswered = matches!(address, IpAddr::V4(address) if address.is_link_local());
            let is_virtual = !interface.has_hardware(machine);
            let rank = (
                is_unanswered,
                interface.is_inner(),
                address.is_ipv6(),
                metric.is_none(),
                metric,
                is_virtual,
            );
            candidates.push((rank, interface, address));
        }
    }
    candidates
        .into_iter()
        .min_by_key(|(rank, ..)| *rank)
        .map(|(_, interface, address)| (interface, address))
}

struct Address {
    machine: Machine,
    changes: NetworkChanges,
    /// The latest choice, which holds until the network changes.
    chosen: Option<Option<IpAddr>>,
}

fn new(machine: Machine, _: &str) -> Box<dyn Reading> {
    Box::new(Address { machine, changes: NetworkChanges::watch(), chosen: None })
}

impl Reading for Address {
    fn take(&mut self) -> Result<Value> {
        let has_changed = self.changes.take();
        if has_changed || self.chosen.is_none() {
            self.chosen = None;
            let interfaces = interfaces()?;
            self.chosen = Some(choose(&self.machine, &interfaces).map(|(_, address)| address));
        }

        let address = self.chosen.flatten().context("no interface is connected to a network")?;
        Ok(address.to_string().into())
    }

    fn min_interval(&self) -> Duration {
        MIN_INTERVAL
    }
}
