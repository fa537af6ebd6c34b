//! `disk(PATH)`: a mounted file system, as `df` has it. `disks`: those that a person would count.

use std::collections::BTreeSet;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use minijinja::Value;

use super::{Argument, Kind, Machine, Names, Part, Reading, fields, quick, slow};

pub(super) static KIND: Kind = Kind {
    name: "disk",
    argument: Argument::Required(mount_points),
    parts: &[Part { fields: &["percent", "used", "free", "total"], new }],
};

pub(super) static LIST: Kind = Kind {
    name: "disks",
    argument: Argument::None,
    parts: &[Part { fields: &[], new: |machine, _| Box::new(Names(machine, disks)) }],
};

/// What is mounted in these folders is the system's or a container's, and no disk of its own.
const SYSTEM_FOLDERS: [&str; 8] = [
    "/boot",
    "/efi",
    "/snap",
    "/var/snap",
    "/var/lib/containers",
    "/var/lib/docker",
    "/var/lib/incus",
    "/var/lib/lxd",
];
/// Devices that are a file or memory.
const UNREAL_DEVICES: [&str; 3] = ["/dev/loop", "/dev/ram", "/dev/zram"];

/// File systems that hold data, though they are on no device of this machine.
const DATA_WITHOUT_DEVICE: [&str; 7] =
    ["nfs", "nfs4", "cifs", "smb3", "zfs", "fuse.mergerfs", "fuse.sshfs"];

/// File systems that have their figures in memory.
const LOCAL_KINDS: [&str; 6] = ["ext4", "f2fs", "btrfs", "xfs", "overlay", "tmpfs"];

struct Mount<'a> {
    device_number: &'a str,
    /// The folder of the file system that is mounted.
    root: &'a str,
    point: &'a str,
    kind: &'a str,
    source: &'a str,
    options: &'a str,
}

impl<'a> Mount<'a> {
    fn parse(line: &'a str) -> Option<Self> {
        let (first, second) = line.split_once(" - ")?;
        let [_, _, device_number, root, point, ..] = first.split(' ').collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let [kind, source, options, ..] = second.split(' ').collect::<Vec<_>>()[..] else {
            return None;
        };
        Some(Self { device_number, root, point, kind, source, options })
    }

    fn path(&self) -> String {
        self.point
            .replace("\\040", " ")
            .replace("\\011", "\t")
            .replace("\\012", "\n")
            .replace("\\134", "\\")
    }

    fn is_subvolume(&self) -> bool {
        self.options.split(',').any(|option| option.strip_prefix("subvol=") == Some(self.root))
    }

    fn holds_data(&self) -> bool {
        let is_on_device = self.source.starts_with("/dev/") && self.kind != "squashfs";
        is_on_device || DATA_WITHOUT_DEVICE.contains(&self.kind)
    }

    /// Whether it is a folder of the root file system that is bound onto itself. A service's
    /// sandbox does that to `/home`, where no disk may be.
    fn is_folder_of(&self, root: &Self) -> bool {
        self.point != "/"
            && self.device_number == root.device_number
            && self.root.ends_with(self.point)
            && !self.is_subvolume()
    }

    fn is_disk(&self) -> bool {
        let is_whole = self.root == "/" || self.is_subvolume();
        let is_unreal = UNREAL_DEVICES.iter().any(|device| self.source.starts_with(device));
        let is_systems =
            SYSTEM_FOLDERS.iter().any(|folder| Path::new(self.point).starts_with(folder));
        self.holds_data() && is_whole && !is_unreal && !is_systems
    }
}

/// The mounts that are not hidden by a later one.
fn mounts(table: &str) -> Vec<Mount<'_>> {
    let mut mounts: Vec<Mount> = Vec::new();
    for mount in table.lines().filter_map(Mount::parse) {
        mounts.retain(|earlier| earlier.point != mount.point);
        mounts.push(mount);
    }

    let root = table.lines().filter_map(Mount::parse).rfind(|mount| mount.point == "/");
    mounts.retain(|mount| {
        mount.kind != "autofs" && !root.as_ref().is_some_and(|root| mount.is_folder_of(root))
    });
    mounts
}

fn mount_points(machine: &Machine) -> Vec<String> {
    let table = machine.read("proc/self/mountinfo").unwrap_or_default();
    let holds_data = |mount: &&Mount| {
        let is_file = || mount.source.starts_with("/dev/") && Path::new(mount.point).is_file();
        mount.holds_data() && !is_file()
    };

    // Under chroot, the root is in no line of the table.
    let mut points = vec!["/".to_owned()];
    let mounts = mounts(&table);
    let others = mounts.iter().filter(|mount| mount.point != "/").filter(holds_data);
    points.extend(others.map(Mount::path));
    points
}

/// The root, and then each other file system once, in the order of their paths.
fn disks(machine: &Machine) -> Result<Vec<String>> {
    let table = machine.read("proc/self/mountinfo")?;
    let mut mounts = mounts(&table);
    // Of the places where one file system is mounted, the first counts.
    mounts.sort_by_key(|mount| mount.point != "/");

    let mut seen = BTreeSet::new();
    let mut paths = BTreeSet::from(["/".to_owned()]);
    for mount in mounts.iter().filter(|mount| mount.point == "/" || mount.is_disk()) {
        if seen.insert(mount.device_number) {
            paths.insert(mount.path());
        }
    }
    Ok(paths.into_iter().collect())
}

/// `total`, `free` and `available` are in blocks. Root may use blocks that are not available.
pub(super) fn usage(block_size: u64, total: u64, free: u64, available: u64) -> Result<Value> {
    let used = total.saturating_sub(free);
    let usable = u128::from(used) + u128::from(available);
    ensure!(usable > 0, "that file system has no size");

    let percent = (100 * u128::from(used)).div_ceil(usable) as u64;
    let bytes = |blocks: u64| Some(blocks.saturating_mul(block_size).into());
    Ok(fields([
        ("percent", Some(percent.into())),
        ("used", bytes(used)),
        ("free", bytes(available)),
        ("total", bytes(total)),
    ]))
}

/// The C library's usual call has counts of 32 bits on some boards, and fails above 16 TiB.
fn usage_of(mount_point: &Path) -> Result<Value> {
    let disk = rustix::fs::statvfs(mount_point)?;
    usage(disk.f_frsize, disk.f_blocks, disk.f_bfree, disk.f_bavail)
}

fn real_path(path: &Path) -> Result<PathBuf> {
    match path.canonicalize() {
        Err(error) if error.kind() == ErrorKind::PermissionDenied => bail!(
            "this user may not enter the folder that {path:?} is in; mount the disk under /mnt or /srv, through /etc/fstab"
        ),
        real => real.with_context(|| format!("cannot find {path:?}")),
    }
}

fn take(machine: &Machine, path: &Path) -> Result<Value> {
    let path = real_path(path)?;
    let table = machine.read("proc/self/mountinfo")?;
    // Any other folder would give the figures of the disk that it is on.
    let is_mounted = mounts(&table).iter().any(|mount| Path::new(&mount.path()) == path);
    ensure!(is_mounted || path == Path::new("/"), "nothing is mounted on {path:?}");
    usage_of(&path)
}

fn has_local_root(machine: &Machine) -> bool {
    let table = machine.read("proc/self/mountinfo").unwrap_or_default();
    mounts(&table).iter().any(|mount| mount.point == "/" && LOCAL_KINDS.contains(&mount.kind))
}

/// A mount from a dead server never answers, so only a local root is read without a thread.
fn new(machine: Machine, path: &str) -> Box<dyn Reading> {
    let path = PathBuf::from(path);
    if path == Path::new("/") && has_local_root(&machine) {
        return quick(move || usage_of(&path));
    }
    slow(move || take(&machine, &path))
}
