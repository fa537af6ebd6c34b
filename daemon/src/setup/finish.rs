//! Puts the configuration in force, and says what to do next.

use std::path::Path;

use lcdbus_content::scene::Action;
use lcdbus_driver::devices::{self, AllowedHolder, Linux};
use lcdbus_files::printable;

use super::dialogue::Dialogue;
use super::file::ConfigFile;
use super::host::Host;
use super::manual;
use super::stop::{Result, Stop};
use crate::config::{self, DEFAULT_PATH, DisplayConfig, Files};
use crate::diagnose;
use crate::error::DaemonError;

const NEXT_STEPS: &str = "
What to edit next:
    /etc/lcdbus/pages.toml     what the display shows; then `sudo systemctl reload lcdbus-pages`
    /etc/lcdbus/lcdbus.toml    its font, light and keys; then `sudo systemctl reload lcdbusd`
    /etc/lcdbus/menu.toml      a menu with restart and power-off; `sudo systemctl enable --now lcdbus-menu`";

/// The daemon will read the drop-ins too, and they may be at odds with the new file.
fn load_with_drop_ins(named: Option<&Path>, dialogue: &mut Dialogue) -> Result<Vec<DisplayConfig>> {
    let path = named.unwrap_or(Path::new(DEFAULT_PATH));
    let refusal = |error: lcdbus_files::FileError| {
        let reason = error.in_file(path);
        DaemonError::Config(format!(
            "a drop-in file does not fit the new configuration, and may be for a part of the old one; mend or remove it: {reason}"
        ))
    };

    let files = named.map_or_else(Files::of_system, Files::beside).map_err(refusal)?;
    let configs = files.load().map_err(refusal)?;
    for other in files.0.iter().filter(|other| *other != path) {
        dialogue.say(format_args!("{} applies too.", printable(other)));
    }
    Ok(configs)
}

/// A drop-in in /etc has the last word, also on what the tests have found.
fn warn_of_overrides(text: &str, configs: &[DisplayConfig], dialogue: &mut Dialogue) {
    let Some(written) = config::parse(text.as_bytes()).ok().and_then(|mut own| own.pop()) else {
        return;
    };
    let Some(merged) = configs.iter().find(|config| config.name == written.name) else { return };

    let change = if merged.panel.module.name != written.panel.module.name {
        format!("the module, which is then {}", merged.panel.module.name)
    } else if merged.panel.wiring != written.panel.wiring {
        "the wiring".to_owned()
    } else if merged.panel.module != written.panel.module {
        "the settings of the module".to_owned()
    } else {
        return;
    };
    dialogue.say(format_args!(
        "Warning: a drop-in overrides {change}. If that is not meant, remove it there."
    ));
}

/// A boot can bring a bus, but gives no line another name. A system's image has no GPIO chip at all.
fn check_lines(configs: &[DisplayConfig]) -> Result {
    let pins: Vec<_> = configs.iter().flat_map(DisplayConfig::gpio_pins).collect();
    match devices::inspect_lines(&pins, AllowedHolder::Nobody).unwrap_or_default().first() {
        Some(problem) => {
            Err(Stop::failed(format!("{problem}. Without --yes, the setup asks for other lines")))
        }
        None => Ok(()),
    }
}

fn add_calling_user(host: &mut Host, dialogue: &mut Dialogue) {
    let mut names =
        ["SUDO_USER", "DOAS_USER"].into_iter().filter_map(|name| std::env::var(name).ok());
    let Some(user) = names.find(|user| !user.is_empty() && user != "root") else {
        return dialogue
            .say("Root may use lcdctl. For another user, run `gpasswd -a USER lcdbus`.");
    };

    let name = user.escape_debug();
    match host.add_to_group(&user) {
        Ok(true) => dialogue.say(format_args!("{name} is now in the group lcdbus. Log in again, and then lcdctl needs no sudo.")),
        Ok(false) => {}
        Err(error) => dialogue.say(format_args!("To use lcdctl with no sudo, add {name} to the group lcdbus. That has failed here: {error}")),
    }
}

fn start(configs: &[DisplayConfig], host: &mut Host, dialogue: &mut Dialogue) -> Result {
    host.free_devices()?;
    if host.has_service() {
        check_lines(configs)?;
    }
    if !host.enable_services()? {
        dialogue.say("This system has no lcdbusd.service. Start or restart `lcdbusd` in its own way, and then\n`lcdctl page run` for the status pages.");
        return Ok(());
    }

    let hardware = Linux::new("setup");
    let problems: Vec<_> =
        configs.iter().flat_map(|config| diagnose::problems(config, &hardware)).collect();
    drop(hardware);

    if problems.is_empty() && host.has_service() {
        host.start_services()?;
        match host.mistakes_in_pages() {
            None => dialogue.say("The daemon and the status pages are running, and will start at each boot."),
            Some(mistakes) => dialogue.say(format_args!(
                "The daemon is running. Warning: the display may stay blank until the status pages are mended.\n{mistakes}"
            )),
        }
    } else {
        dialogue.say("The daemon and the status pages are not running now. They start at a boot, if the devices are there.");
        dialogue.list(problems);
    }
    Ok(())
}

pub(super) fn put_in_force(
    text: &str,
    named: Option<&Path>,
    file: &mut ConfigFile,
    host: &mut Host,
    dialogue: &mut Dialogue,
) -> Result {
    let path = printable(named.unwrap_or(Path::new(DEFAULT_PATH)));
    dialogue.0.check_signals()?;
    file.replace(text).map_err(|error| Stop::failed(format!("cannot write {path}: {error}")))?;

    dialogue.say("");
    let configs = load_with_drop_ins(named, dialogue)?;
    warn_of_overrides(text, &configs, dialogue);
    if host.may_change {
        start(&configs, host, dialogue)?;
        add_calling_user(host, dialogue);
    }

    // From here on, nothing is undone.
    dialogue.0.check_signals()?;
    dialogue.say(format_args!("Wrote {path}."));
    if let Some(copy) = &file.copy {
        dialogue.say(format_args!("The old file is kept as {}.", printable(copy)));
    }

    if !host.may_change {
        dialogue.say("Nothing else was changed. `lcdbusd --config` runs that file.");
        return Ok(());
    }
    dialogue.say(NEXT_STEPS);
    if configs
        .iter()
        .any(|config| config.bindings().0.iter().any(|key| key.has_action(&Action::Menu)))
    {
        dialogue.say(
            "Until that service or another program has filled the menu, the button cannot open it.",
        );
    }
    dialogue.say(format_args!("The manual is in {}.", manual::folder()));
    Ok(())
}
