//! Where the manual is on this machine.

use lcdbus_files::printable;

const USUAL: &str = "/usr/share/doc/lcdbus";

/// It has the same prefix as the program.
pub fn folder() -> String {
    let program = std::env::current_exe().unwrap_or_default();
    match program.ancestors().nth(2).map(|prefix| prefix.join("share/doc/lcdbus")) {
        Some(folder) if folder.is_dir() => printable(&folder),
        _ => USUAL.to_owned(),
    }
}
