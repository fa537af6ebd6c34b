//! What `--check` says of the input devices on this machine.

use std::path::Path;

use evdev::KeyCode;

use super::logind::Logind;
use super::nodes::Node;
use super::{Code, InputKey};

const POWER_KEYS: [KeyCode; 2] = [KeyCode::KEY_POWER, KeyCode::KEY_POWER2];

struct Machine {
    nodes: Vec<Node>,
    logind: Logind,
}

impl Machine {
    fn nodes_of<'a>(&'a self, key: &'a InputKey) -> impl Iterator<Item = &'a Node> {
        self.nodes.iter().filter(|node| key.device.is(node))
    }

    fn absence(&self, key: &InputKey) -> Option<String> {
        let InputKey { device, code, .. } = key;
        if self.nodes_of(key).next().is_none() {
            return Some(format!(
                "the input device {device} is not there now; `lcdbusd --list-inputs` names those that are"
            ));
        }

        let lacks_code = self.nodes_of(key).all(|node| node.has(*code) == Some(false));
        lacks_code.then(|| format!(
            "the input device {device} has no {code}; `lcdbusd --list-inputs` prints the code of each key that is pressed"
        ))
    }

    fn shared_with_logind(&self, key: &InputKey) -> Option<String> {
        let Code::Key(code) = key.code else { return None };
        let actions = self.logind.actions(code);
        if actions.is_empty() && self.logind.may_be_behind(code) {
            return Some(format!(
                "logind may still act on {} of {}, since its settings have changed since the boot; reboot before you press it",
                key.code, key.device
            ));
        }

        let (_, action) = actions.first()?;
        let remedies: Vec<_> = actions.iter().map(|(name, _)| format!("{name}=ignore")).collect();

        Some(format!(
            "logind also acts on {} of {}, with {action:?}; set {} in /etc/systemd/logind.conf and reboot, or give the button another code",
            key.code,
            key.device,
            remedies.join(" and ")
        ))
    }

    /// `key` is any key of a device that is grabbed.
    fn taken_from_logind(&self, key: &InputKey) -> Option<String> {
        let has =
            |code| key.code == code || self.nodes_of(key).any(|node| node.has(code) == Some(true));
        let power_key = POWER_KEYS.into_iter().find(|&power_key| has(Code::Key(power_key)))?;
        let (setting, action) = self.logind.actions(power_key).into_iter().next()?;

        Some(format!(
            "grab takes the power button of {} from logind, which then does {action:?} only while lcdbusd is not running; leave grab out, or set {setting}=ignore in /etc/systemd/logind.conf and reboot",
            key.device
        ))
    }

    fn warnings(&self, keys: &[&InputKey]) -> Vec<String> {
        let mut warnings = Vec::new();
        for key in keys {
            let is_grabbed = keys.iter().any(|other| other.grab && other.device == key.device);
            let clash =
                if is_grabbed { self.taken_from_logind(key) } else { self.shared_with_logind(key) };

            for warning in self.absence(key).into_iter().chain(clash) {
                if !warnings.contains(&warning) {
                    warnings.push(warning);
                }
            }
        }
        warnings
    }
}

/// They are no more than warnings, since a file may be checked on another board than its own.
pub fn warnings(keys: &[&InputKey]) -> Vec<String> {
    Machine { nodes: Node::all(), logind: Logind::read(Path::new("/")) }.warnings(keys)
}

#[cfg(test)]
pub(super) mod tests;
