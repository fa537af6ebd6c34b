use std::fs;

use super::*;

pub fn configured(keys: &str) -> Vec<InputKey> {
    let display = "[display.main]\nmodule = 'hd44780-8x2'\ni2c = { device = 'd', address = 0x27 }";
    crate::config::parse(format!("{display}\n{keys}").as_bytes()).unwrap().remove(0).input_keys
}

/// On a machine with a remote that has `KEY_UP` and `KEY_POWER`, and with these files of systemd's.
fn warned(key: &str, files: &[(&str, &str)]) -> String {
    let root = tempfile::tempdir().unwrap();
    let bits: u128 = 1 << KeyCode::KEY_UP.0 | 1 << KeyCode::KEY_POWER.0;
    let word = |index| format!("{:x} ", (bits >> (index * usize::BITS)) as usize);
    let bitmap: String = (0..u128::BITS / usize::BITS).rev().map(word).collect();
    let remote =
        [("sys/event7/device/name", "remote \n"), ("sys/event7/device/capabilities/key", &bitmap)];

    for (name, text) in remote.iter().chain(files) {
        let path = root.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    let nodes = Node::all_in(&root.path().join("sys"));
    let machine = Machine { nodes, logind: Logind::read(root.path()) };
    machine.warnings(&[&configured(&format!("keys.k = {{ {key} }}"))[0]]).join("\n")
}

#[test]
fn a_device_or_a_key_that_is_not_there_is_named() {
    assert_eq!(warned("device = 'remote', code = 'KEY_UP'", &[]), "");
    assert!(warned("device = 'remote', code = 'KEY_OK'", &[]).contains("has no KEY_OK"));
    assert!(warned("device = 'pad', code = 'KEY_UP'", &[]).contains("\"pad\" is not there"));
}

#[test]
fn a_power_key_is_doubted_unless_logind_ignores_it() {
    let ignore = "[Login]\nHandlePowerKey = ignore\n";
    let main = "etc/systemd/logind.conf";
    let packaged = "usr/lib/systemd/logind.conf.d/a.conf";

    for (files, remedy) in [
        (&[][..], "\"poweroff\"; set HandlePowerKey=ignore in"),
        (&[(main, "#HandlePowerKey=ignore")], "set HandlePowerKey=ignore in"),
        (&[(main, ignore)], ""),
        (&[(packaged, ignore)], ""),
        (&[(main, ignore), (packaged, "HandlePowerKey=halt")], "\"halt\""),
        (&[(packaged, ignore), ("etc/systemd/logind.conf.d/a.conf", "")], "\"poweroff\""),
        (&[(main, ignore), (packaged, "HandlePowerKeyLongPress=halt")], "KeyLongPress=ignore"),
    ] {
        let warning = warned("device = 'remote', code = 'KEY_POWER'", files);
        assert!(warning.contains(remedy) && warning.is_empty() == remedy.is_empty(), "{warning}");
    }
}

#[test]
fn a_grab_that_takes_a_power_button_is_doubted() {
    let key = "device = 'remote', code = 'KEY_UP', grab = true";
    assert!(warned(key, &[]).starts_with("grab takes the power button of \"remote\""));
    assert_eq!(warned(key, &[("etc/systemd/logind.conf", "HandlePowerKey=ignore")]), "");
}

#[test]
fn a_setting_of_logind_counts_only_after_a_reboot() {
    let ignore = ("etc/systemd/logind.conf", "HandlePowerKey=ignore");
    let warning =
        |boot| warned("device = 'remote', code = 'KEY_POWER'", &[ignore, ("proc/stat", boot)]);

    assert!(warning("btime 1").ends_with("reboot before you press it"));
    assert_eq!(warning("btime 99999999999"), "");
}
