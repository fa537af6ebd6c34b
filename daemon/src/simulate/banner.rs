//! The commands that a newcomer can paste to reach the simulation.

use std::path::{Path, PathBuf};

use crate::api::{INTERFACE, NAME, path_of};

fn shell_word(word: &str) -> String {
    let is_plain =
        |character: char| character.is_ascii_alphanumeric() || "/.,:=_-+@".contains(character);
    if word.chars().all(is_plain) {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

fn path_word(path: &Path) -> String {
    shell_word(&path.to_string_lossy())
}

/// `cargo run` builds only the daemon, so in a checkout cargo must build `lcdctl` too.
fn lcdctl() -> String {
    let on_path = std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default())
        .any(|folder| folder.join("lcdctl").is_file());
    let beside = std::env::current_exe()
        .map(|daemon| daemon.with_file_name("lcdctl"))
        .ok()
        .filter(|lcdctl| lcdctl.is_file());

    let manifest = std::env::var_os("CARGO_MANIFEST_DIR")
        .and_then(|daemon| Some(PathBuf::from(daemon).parent()?.join("cli/Cargo.toml")));
    match (on_path, beside, manifest.filter(|manifest| manifest.is_file())) {
        (false, Some(beside), _) => path_word(&beside),
        (false, None, Some(manifest)) => {
            format!("cargo run --quiet --manifest-path {} --", path_word(&manifest))
        }
        _ => "lcdctl".to_owned(),
    }
}

/// Runs the pages of the README, from the checkout or from the package.
fn pages_command() -> String {
    let in_checkout = std::env::var_os("CARGO_MANIFEST_DIR")
        .and_then(|daemon| Some(PathBuf::from(daemon).parent()?.join("packaging/pages.toml")));
    let file = in_checkout
        .into_iter()
        .chain(["/etc/lcdbus/pages.toml".into()])
        .find(|file| file.is_file());
    file.map_or("system".to_owned(), |file| format!("page run {}", path_word(&file)))
}

pub(super) fn banner(address: &str, display: &str, rows: usize) -> String {
    let address = shell_word(address);
    let path = path_of(display);
    let choice = if display == "main" { String::new() } else { format!(" --display {display}") };
    let lcdctl = lcdctl();
    format!(
        "Paste into another terminal:\n  \
         busctl --address={address} call {NAME} {path} {INTERFACE} SetText ss line0 'Grüße 21°C'\n  \
         {lcdctl} --address {address}{choice} text line{} 'Backup ✓ 5 €'\n  \
         {lcdctl} --address {address}{choice} {}\n",
        usize::from(rows > 1),
        pages_command()
    )
}
