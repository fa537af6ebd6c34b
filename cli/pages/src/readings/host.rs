//! `host`: the name of this machine.

use anyhow::Result;
use minijinja::Value;

use super::{Argument, Kind, Part, quick};

pub(super) static KIND: Kind = Kind {
    name: "host",
    argument: Argument::None,
    parts: &[Part { fields: &[], new: |_, _| quick(take) }],
};

fn take() -> Result<Value> {
    Ok(nix::unistd::gethostname()?.to_string_lossy().into_owned().into())
}
