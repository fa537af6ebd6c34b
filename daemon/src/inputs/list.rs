//! `--list-inputs`: names the input devices, and then each key that is pressed.

use std::io::{self, Write};

use evdev::InputEvent;
use evdev::raw_stream::RawDevice;
use tokio::task::JoinSet;

use super::nodes::Node;
use super::reader::next_batch;
use super::{Code, Device};
use crate::error::DaemonError;
use crate::readiness::Readiness;

const PRESS: i32 = 1;

/// The way to write it in the configuration.
pub(super) fn device_of(node: &Node) -> Device {
    if node.name.is_empty() || node.name.starts_with('/') {
        return node.links().into_iter().next().unwrap_or(Device::Path(node.path.clone()));
    }
    Device::Name(node.name.clone())
}

fn setting(device: &Device, code: Code) -> String {
    let key = match code.name() {
        _ if code.is_dial() => "dial".to_owned(),
        Some(name) => name.trim_start_matches("KEY_").to_lowercase().replace('_', "-"),
        None => format!("key-{code}"),
    };
    format!("keys.{key} = {{ device = {device}, code = \"{code}\" }}")
}

/// A mouse would fill the screen, so an axis is news only once.
pub(super) fn news(event: InputEvent, moved_axes: &mut Vec<Code>) -> Option<Code> {
    let code = Code::of(event)?;
    if !code.is_dial() {
        return (event.value() == PRESS).then_some(code);
    }

    if code.name().is_none() || moved_axes.contains(&code) {
        return None;
    }
    moved_axes.push(code);
    Some(code)
}

/// Runs until the device goes, or nobody reads the output.
async fn print_presses(device: Device, mut opened: RawDevice) -> io::Result<()> {
    let readiness = Readiness::of(&opened)?;
    let mut moved_axes = Vec::new();
    loop {
        let batch = next_batch(&mut opened)?;
        if batch.is_empty() {
            readiness.wait().await?;
        }

        for code in batch.into_iter().filter_map(|event| news(event, &mut moved_axes)) {
            writeln!(io::stdout(), "{}", setting(&device, code))?;
        }
    }
}

/// A grab that fails is the only sign of another's.
fn remark(opened: &mut io::Result<RawDevice>) -> String {
    match opened.as_mut().map(|device| device.grab().and_then(|()| device.ungrab())) {
        Ok(Ok(())) => String::new(),
        Ok(Err(_)) => {
            " (grabbed by a program such as lcdbusd, so its keys will not show)".to_owned()
        }
        Err(error) => format!(" ({error})"),
    }
}

pub async fn run() -> Result<(), DaemonError> {
    let refusal = |text: &str| Err(DaemonError::Unavailable(text.to_owned()));
    let nodes = Node::all();
    if nodes.is_empty() {
        return refusal("this machine has no input device; plug one in, or load its overlay");
    }

    let mut out = io::stdout();
    let mut printers = JoinSet::new();
    for node in nodes {
        let device = device_of(&node);
        let mut opened = node.open();
        writeln!(out, "# {}: {device}{}", node.path.display(), remark(&mut opened))?;
        for link in node.links() {
            writeln!(out, "#     also {link}")?;
        }

        if let Ok(opened) = opened {
            printers.spawn(print_presses(device, opened));
        }
    }
    if printers.is_empty() {
        return refusal("no input device could be opened; run this with sudo");
    }

    writeln!(
        out,
        "# Press keys or turn dials, and copy their lines under [display.NAME]. Ctrl-C ends."
    )?;
    while let Some(ended) = printers.join_next().await {
        if matches!(ended, Ok(Err(error)) if error.kind() == io::ErrorKind::BrokenPipe) {
            return Ok(());
        }
    }
    refusal("every input device has gone; plug one in, and run this again")
}

#[cfg(test)]
mod tests {
    use evdev::{AbsoluteAxisCode, KeyCode};

    use super::*;
    use crate::inputs::check::tests::configured;
    use crate::inputs::code::MAX_KEY;

    #[test]
    fn every_line_is_valid_configuration_for_its_own_key() {
        let device = Device::Name(" a \"pad\" \\ \u{1b}[2J é".to_owned());
        let keys = (1..=MAX_KEY).map(|number| Code::Key(KeyCode(number)));

        for code in keys.chain([Code::Absolute(AbsoluteAxisCode::ABS_X)]) {
            let line = setting(&device, code);
            assert!(!line.contains(char::is_control));
            let key = configured(&line).remove(0);
            assert_eq!((&key.device, key.code), (&device, code));
        }
    }
}
