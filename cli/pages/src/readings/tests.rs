//! Each reading against a made-up /proc and /sys.

use std::net::Ipv4Addr;
use std::time::Instant;

use tempfile::TempDir;

use super::address::{Interface, choose};
use super::*;

/// From lines of `PATH CONTENT`, in which `|` is a line break.
fn machine(files: &str) -> (TempDir, Machine) {
    let folder = tempfile::tempdir().unwrap();
    for (path, content) in files.lines().filter_map(|line| line.trim_start().split_once(' ')) {
        let path = folder.path().join(path);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content.replace('|', "\n")).unwrap();
    }
    let machine = Machine(folder.path().to_owned());
    (folder, machine)
}

fn text(value: Result<Value>, field: &str) -> String {
    let value = value
        .ok()
        .map(|value| if field.is_empty() { value } else { value.get_attr(field).unwrap() });
    value
        .filter(|value| !value.is_undefined())
        .map_or("--".to_owned(), |value| value.to_string().to_lowercase())
}

fn taken(files: &str, name: &str, argument: &str, field: &str) -> String {
    let (_folder, machine) = machine(files);
    text((Kind::named(name).unwrap().parts[0].new)(machine, argument).take(), field)
}

#[test]
fn cpu_counts_guests_once_and_iowait_as_idle() {
    let percent = |line| {
        let before = cpu::Ticks::parse("cpu  100 0 100 100 100 0 0 0 50 0").unwrap();
        cpu::Ticks::parse(line).unwrap().percent_since(before).ok()
    };
    assert_eq!(percent("cpu  125 0 100 150 125 0 0 0 75 0"), Some(25));
    assert_eq!(percent("cpu  100 0 100 150 100 0 0 50 50 0"), Some(50));
    assert_eq!(percent("cpu  110 0 100 100 90 0 0 0 50 0"), Some(100));
    assert_eq!(percent("cpu  100 0 100 100 100 0 0 0 50 0"), None);
}

#[test]
fn memory_that_can_be_freed_is_not_used() {
    let files = "proc/meminfo MemTotal: 8000000 kB|MemFree: 100 kB|MemAvailable: 6000000 kB";
    assert_eq!(
        ["percent", "used"].map(|field| taken(files, "memory", "", field)),
        ["25", "2048000000"]
    );
}

#[test]
fn the_cache_of_zfs_is_not_used_memory() {
    let files = "proc/meminfo MemTotal: 8000 kB|MemAvailable: 2000 kB
        proc/spl/kstat/zfs/arcstats name type data|c_min 4 1024000|l2_size 4 9|size 4 5120000";
    assert_eq!(taken(files, "memory", "", "percent"), "25");
}

#[test]
fn with_no_name_the_array_is_the_one_in_the_worst_state() {
    const SOUND: &str = "sys/block/md0/md/array_state clean\nsys/block/md0/md/degraded 0\n";
    for (other, expected) in [
        ("@array_state clean\n@degraded 2\n@sync_action recover", ["2", "recover"]),
        ("@array_state inactive", ["1", "inactive"]),
        ("@array_state broken", ["1", "broken"]),
        ("@array_state clear", ["0", "idle"]),
        ("@array_state inactive\n@metadata_version external:imsm", ["0", "idle"]),
        ("@array_state inactive\n@metadata_version external:/md126/0", ["1", "inactive"]),
    ] {
        let files = SOUND.to_owned() + &other.replace('@', "sys/block/md127/md/");
        assert_eq!(
            ["degraded", "action"].map(|field| taken(&files, "raid", "", field)),
            expected,
            "{other}"
        );
    }
}

#[test]
fn disk_use_is_rounded_up_and_only_a_mount_point_has_any() {
    assert_eq!(text(disk::usage(4096, 1 << 33, 3 << 31, 1 << 32), "percent"), "34");
    assert_eq!(text(disk::usage(4096, 1 << 33, 0, 0), "total"), (1_u64 << 45).to_string());
    assert_eq!(text(disk::usage(4096, 0, 0, 0), "percent"), "--");

    let folder = tempfile::Builder::new().suffix("my disk").tempdir().unwrap();
    let path = folder.path().to_str().unwrap();
    let point = path.replace(' ', "\\040");
    for (mount, is_there) in [
        (String::new(), false),
        (format!("2 1 8:1 / {point} rw shared:1 - ext4 /dev/sda1 rw"), true),
        (format!("2 1 0:9 / {point} rw - autofs systemd-1 rw"), false),
        (format!("2 1 179:2 {point} {point} ro - ext4 /dev/root rw"), false),
    ] {
        let files = format!("proc/self/mountinfo 1 0 179:2 / / rw - ext4 /dev/root rw|{mount}");
        assert_eq!(
            taken(&files, "disk", &format!("{path}/"), "total") != "--",
            is_there,
            "{mount}"
        );
    }
}

#[test]
fn the_temperature_is_the_processors() {
    const ACPI: &str =
        "sys/class/thermal/thermal_zone0/type acpitz\nsys/class/thermal/thermal_zone0/temp 27800\n";
    let chip = |name, labels: &[&str]| {
        let inputs = (1..).zip(labels).map(|(number, label)| {
            format!("sys/class/hwmon/hwmon3/temp{number}_label {label}\nsys/class/hwmon/hwmon3/temp{number}_input 5{number}400\n")
        });
        format!("sys/class/hwmon/hwmon3/name {name}\n{}", inputs.collect::<String>())
    };

    for (files, expected) in [
        (String::new(), "--"),
        (chip("nvme", &["Composite"]), "--"),
        (chip("coretemp", &["Core 0", "Package id 0"]), "52"),
        (chip("k10temp", &["Tctl", "Tdie"]), "52"),
        (chip("k10temp", &["Tctl"]), "51"),
        ("sys/class/thermal/thermal_zone1/type cpu-thermal\nsys/class/thermal/thermal_zone1/temp 47600".to_owned(), "48"),
    ] {
        assert_eq!(taken(&format!("{ACPI}{files}"), "temperature", "", ""), expected, "{files}");
    }
}

#[test]
fn disks_are_told_apart_and_left_to_sleep() {
    let disk = |number, name| {
        format!(
            "sys/class/hwmon/hwmon{number}/name drivetemp\nsys/class/hwmon/hwmon{number}/temp1_input 3{number}460\nsys/class/hwmon/hwmon{number}/device/block/{name}/size 1\n"
        )
    };
    let (_folder, machine) = machine(&(disk(1, "sda") + &disk(2, "sdb")));
    let new = |name| (sensor::KIND.parts[0].new)(machine.clone(), name);
    assert!(new("drivetemp").take().unwrap_err().to_string().ends_with("use one of sda, sdb"));

    let mut second = new("sdb");
    assert_eq!(text(second.take(), ""), "32.5");
    assert!(second.may_block() && second.min_interval() > Duration::from_secs(3600));
}

#[test]
fn a_one_wire_sensor_gives_no_false_value() {
    for (file, expected) in [
        ("temperature -1250", "-1.3"),
        ("temperature |", "--"),
        ("w1_slave 00 00 00 00 00 00 00 00 00 : crc=00 YES|00 00 t=0", "--"),
        (
            "temperature 0\nsys/bus/w1/devices/28-01/w1_slave 00 00 00 00 00 00 00 00 00 : crc=00 YES",
            "--",
        ),
        (
            "temperature 0\nsys/bus/w1/devices/28-01/w1_slave 00 00 4b 46 7f ff 10 10 e0 : crc=e0 YES",
            "0.0",
        ),
        ("temperature 85000", "--"),
        ("temperature 127937", "--"),
        ("w1_slave 72 01 : crc=57 YES|72 01 t=23125", "23.1"),
        ("w1_slave 72 01 : crc=57 NO|72 01 t=23125", "--"),
    ] {
        assert_eq!(
            taken(&format!("sys/bus/w1/devices/28-01/{file}"), "sensor", "28-01", ""),
            expected,
            "{file}"
        );
    }
}

#[test]
fn a_short_dip_of_the_supply_is_remembered() {
    let (_folder, machine) =
        machine("sys/class/hwmon/hwmon1/name rpi_volt\nsys/class/hwmon/hwmon1/in0_lcrit_alarm 0");
    let alarm = machine.path("sys/class/hwmon/hwmon1/in0_lcrit_alarm");
    let mut reading = (undervoltage::KIND.parts[0].new)(machine, "");
    assert_eq!(text(reading.take(), ""), "false");

    std::fs::write(&alarm, "1").unwrap();
    assert!((0..600).any(|_| {
        std::thread::sleep(Duration::from_millis(100));
        text(reading.take(), "") == "true"
    }));
    std::fs::write(&alarm, "0").unwrap();
    assert_eq!(text(reading.take(), ""), "true");
}

#[test]
fn fans_arrays_and_batteries() {
    let fan = "sys/class/hwmon/hwmon0/fan1_input 900\nsys/class/hwmon/hwmon2/name pwmfan\nsys/class/hwmon/hwmon2/fan1_input 0";
    assert_eq!([taken(fan, "fan", "", ""), taken("", "fan", "", "")], ["0", "--"]);

    let raid = |files: &str| {
        let files = format!(
            "sys/block/md0/md/array_state clean\n{}",
            files.replace("@", "sys/block/md0/md/")
        );
        ["degraded", "action", "percent"].map(|field| taken(&files, "raid", "md0", field))
    };
    assert_eq!(raid(""), ["0", "idle", "--"]);
    assert_eq!(
        raid("@degraded 1\n@sync_action recover\n@sync_completed 500 / 2000"),
        ["1", "recover", "25"]
    );
    assert_eq!(
        raid("@degraded 0\n@sync_action check\n@sync_completed delayed"),
        ["0", "check", "--"]
    );

    let mouse = "sys/class/power_supply/a/type Battery\nsys/class/power_supply/a/scope Device\nsys/class/power_supply/a/capacity 5\n";
    let ups =
        format!("{mouse}sys/class/power_supply/b/type UPS\nsys/class/power_supply/b/capacity 80");
    assert_eq!([mouse, &ups].map(|files| taken(files, "battery", "", "percent")), ["--", "80"]);
}

/// `interfaces` are as `eth0=ADDRESS+ADDRESS`, with `!` for no carrier. `routes` are as
/// `INTERFACE/METRIC/MASK`, all through 192.168.1.1.
fn address(interfaces: &str, routes: &str, files: &str) -> String {
    let interface = |word: &str| {
        let (name, addresses) = word.split_once('=').unwrap();
        let v4 = addresses.split('+').filter_map(|address| address.parse().ok());
        let v4 = v4.map(|address| (address, Ipv4Addr::new(255, 255, 255, 0))).collect();
        Interface {
            name: name.replace('!', ""),
            is_running: !name.contains('!'),
            is_tunnel: name == "ppp0",
            v4,
        }
    };
    let route = |word: &str| {
        let [name, metric, mask] = word.split('/').collect::<Vec<_>>()[..] else { unreachable!() };
        format!(
            "|{name}\t00000000\t{:08X}\t0003\t0\t0\t{metric}\t{mask:0>8}\t0",
            u32::from_ne_bytes([192, 168, 1, 1])
        )
    };

    let routes: String = routes.split_whitespace().map(route).collect();
    let (_folder, machine) = machine(&format!("proc/net/route Iface{routes}\n{files}"));
    let interfaces: Vec<Interface> = interfaces.split(' ').map(interface).collect();
    choose(&machine, &interfaces).map_or("--".to_owned(), |(_, address)| address.to_string())
}

#[test]
fn the_address_is_the_one_that_a_neighbour_reaches() {
    const LAN: &str = "192.168.1.76";
    for (interfaces, routes, expected) in [
        ("docker0=172.17.0.1 eth0=LAN", "", LAN),
        ("eth0!=LAN docker0=172.17.0.1 br-0123456789ab=172.18.0.1", "eth0/0/0", "--"),
        ("eth0=169.254.33.7+LAN", "eth0/0/0", LAN),
        ("eth0=10.0.0.2+LAN", "eth0/0/0", LAN),
        ("tun0=10.8.0.2 eth0=LAN", "tun0/0/80 eth0/100/0", LAN),
        ("tun0=10.8.0.2 eth0=LAN", "tun0/0/0", LAN),
        ("wg0=10.6.0.1 wlan0=192.168.4.1", "", "192.168.4.1"),
        ("wlan0=192.168.1.9 eth0=LAN", "wlan0/600/0 eth0/100/0", LAN),
        ("eth0!=LAN wlan0=192.168.1.9", "wlan0/600/0 eth0/100/0", "192.168.1.9"),
        ("eth0= br0=LAN", "", LAN),
        ("veth0=172.17.0.2", "veth0/0/0", "172.17.0.2"),
        ("eth0=169.254.33.7", "", "169.254.33.7"),
        ("ppp0=100.64.0.9", "ppp0/0/0", "100.64.0.9"),
    ] {
        assert_eq!(address(&interfaces.replace("LAN", LAN), routes, ""), expected, "{interfaces}");
    }
    assert_eq!(
        address("dummy0=10.1.1.1 end0=192.168.1.76", "", "sys/class/net/end0/device/x 1"),
        LAN
    );
}

#[test]
fn with_only_ipv6_the_address_is_a_lasting_one() {
    let line = |last, scope, flags| {
        format!("20010db80000000000000000000000{last} 02 40 {scope} {flags} eth0|")
    };
    let lines = [
        ("01", "20", "80"),
        ("02", "00", "01"),
        ("03", "00", "20"),
        ("04", "00", "40"),
        ("07", "00", "00"),
    ];
    let table: String = lines.map(|(last, scope, flags)| line(last, scope, flags)).concat();
    assert_eq!(
        address("eth0=169.254.1.1", "", &format!("proc/net/if_inet6 {table}")),
        "2001:db8::7"
    );
}

#[test]
fn a_rate_is_missing_when_its_count_starts_again() {
    let (_folder, machine) = machine(
        "proc/net/dev Inter-|  eth0:1000 1 0 0 0 0 0 0 9000 1\nsys/class/net/eth0/ifindex 2",
    );
    let first = net::Counts {
        at: Instant::now(),
        ..net::Counts::read(&machine, "eth0".to_owned()).unwrap()
    };
    let rates = |index, bytes| {
        let later = net::Counts {
            device: ("eth0".to_owned(), Some(index)),
            bytes,
            at: first.at + Duration::from_secs(2),
        };
        ["rx", "tx"].map(|field| text(Ok(later.rates_since(&first)), field))
    };
    assert_eq!(rates(2, [3000, 9000]), ["1000", "0"]);
    assert_eq!(rates(2, [3000, 10]), ["1000", "--"]);
    assert_eq!(rates(3, [3000, 9000]), ["--", "--"]);
}

#[test]
fn a_signal_of_zero_is_no_signal() {
    let (_folder, machine) =
        machine("proc/net/wireless Inter-|face| wlan0: 0000 54. -56. -256| wlan1: 0000 0 0 0");
    assert_eq!(
        ["wlan0", "wlan1", "eth0"].map(|name| text(net::signal(&machine, name), "signal")),
        ["-56", "--", "--"]
    );
}

#[test]
fn swap_is_missing_where_there_is_none() {
    let percent = |sizes| taken(&format!("proc/meminfo {sizes}"), "swap", "", "percent");
    assert_eq!(percent("SwapCached: 9 kB|SwapTotal: 800 kB|SwapFree: 600 kB"), "25");
    assert_eq!(percent("SwapTotal: 0 kB|SwapFree: 0 kB"), "--");
}

#[test]
fn the_disks_are_those_that_a_person_would_name() {
    let mounts = [
        "179:2 / / rw - ext4 /dev/mmcblk0p2",
        "179:1 / /boot/firmware rw - vfat /dev/mmcblk0p1",
        "0:25 / /run rw - tmpfs tmpfs",
        "7:0 / /mnt/image ro - ext4 /dev/loop0",
        "8:1 / /srv/my\\040data rw - ext4 /dev/sda1",
        "8:1 /music /export/music rw - ext4 /dev/sda1",
        "8:1 / /mnt/again rw - ext4 /dev/sda1",
        "0:40 / /mnt/nas rw - nfs4 nas:/share",
        "0:41 / /var/lib/docker/overlay2/1/merged rw - overlay overlay",
    ];
    let table = mounts.map(|mount| format!("30 1 {mount} rw")).join("|");
    let disks = taken(&format!("proc/self/mountinfo {table}"), "disks", "", "");
    assert_eq!(disks.replace(['"', '\''], ""), "[/, /mnt/nas, /srv/my data]");
}

#[test]
fn the_interfaces_are_those_that_lead_out_of_the_machine() {
    let (_folder, machine) = machine("sys/class/net/eth0/device x\nsys/class/net/wlan0/device x");
    let interface = |name: &str| Interface {
        name: name.trim_end_matches('+').to_owned(),
        v4: Vec::from_iter(
            name.ends_with('+').then_some((Ipv4Addr::LOCALHOST, Ipv4Addr::BROADCAST)),
        ),
        ..Interface::default()
    };

    let all =
        "eth0 wlan0+ br0+ wg0+ sit0 docker0+ veth12ab br-0123456789ab+".split(' ').map(interface);
    assert_eq!(net::outward_names(&machine, all.collect()), ["eth0", "wlan0", "br0", "wg0"]);
}
