//! What logind does when it hears a power or sleep key, on whichever device.

use std::collections::{BTreeMap, HashMap};
use std::ffi::OsStr;
use std::fs;
use std::path::Path;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use evdev::KeyCode;

use super::nodes::entries;

/// Of files with the same name, the one in the earlier folder counts.
const FOLDERS: [&str; 4] =
    ["etc/systemd", "run/systemd", "usr/local/lib/systemd", "usr/lib/systemd"];
const IGNORE: &str = "ignore";

/// The setting for a key, and its defaults for a short and a long press.
fn setting_of(key: KeyCode) -> Option<(&'static str, [&'static str; 2])> {
    match key {
        KeyCode::KEY_POWER | KeyCode::KEY_POWER2 => Some(("HandlePowerKey", ["poweroff", IGNORE])),
        KeyCode::KEY_RESTART => Some(("HandleRebootKey", ["reboot", "poweroff"])),
        KeyCode::KEY_SLEEP => Some(("HandleSuspendKey", ["suspend", "hibernate"])),
        KeyCode::KEY_SUSPEND => Some(("HandleHibernateKey", ["hibernate", IGNORE])),
        _ => None,
    }
}

/// The settings of `logind.conf` and its drop-ins.
pub struct Logind {
    settings: HashMap<String, String>,
    /// A file has been written since the boot, and logind reads them only when it starts.
    may_be_unread: bool,
}

fn boot_time(root: &Path) -> Option<SystemTime> {
    let figures = fs::read_to_string(root.join("proc/stat")).ok()?;
    let seconds = figures.lines().find_map(|line| line.strip_prefix("btime ")?.parse().ok())?;
    UNIX_EPOCH.checked_add(Duration::from_secs(seconds))
}

impl Logind {
    pub fn read(root: &Path) -> Self {
        let folders = FOLDERS.map(|folder| root.join(folder));
        let main =
            folders.iter().map(|folder| folder.join("logind.conf")).find(|file| file.exists());

        let mut drop_ins = BTreeMap::new();
        for file in folders.iter().flat_map(|folder| entries(&folder.join("logind.conf.d"))) {
            drop_ins.entry(file.file_name().map(OsStr::to_owned)).or_insert(file);
        }
        drop_ins.retain(|_, file| file.extension().is_some_and(|extension| extension == "conf"));

        let mut settings = HashMap::new();
        let mut written_at = None;
        for file in main.into_iter().chain(drop_ins.into_values()) {
            written_at = written_at.max(file.metadata().and_then(|file| file.modified()).ok());
            let bytes = fs::read(file).unwrap_or_default();
            let text = String::from_utf8_lossy(&bytes);
            for (name, value) in text.lines().filter_map(|line| line.split_once('=')) {
                settings.insert(name.trim().to_owned(), value.trim().to_owned());
            }
        }

        let may_be_unread = boot_time(root).is_some_and(|boot| written_at > Some(boot));
        Self { settings, may_be_unread }
    }

    /// Whether it may still act on `key`, whatever its files say now.
    pub fn may_be_behind(&self, key: KeyCode) -> bool {
        self.may_be_unread && setting_of(key).is_some()
    }

    /// The settings by which it acts on `key`, each with its value.
    pub fn actions(&self, key: KeyCode) -> Vec<(String, &str)> {
        let Some((setting, defaults)) = setting_of(key) else { return Vec::new() };
        let names = [setting.to_owned(), format!("{setting}LongPress")];

        let in_force = names.into_iter().zip(defaults).map(|(name, default)| {
            let value = self.settings.get(&name).filter(|value| !value.is_empty());
            (name, value.map_or(default, String::as_str))
        });
        in_force.filter(|(_, value)| *value != IGNORE).collect()
    }
}
