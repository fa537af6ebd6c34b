//! Checks that the crates in the three programs have licences that we can ship, and collects their
//! notices.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use spdx::{Expression, ParseMode};

/// None of these asks for more than a notice.
const ALLOWED: [&str; 8] =
    ["0BSD", "Apache-2.0", "BSD-2-Clause", "BSD-3-Clause", "ISC", "MIT", "Unicode-3.0", "Zlib"];
/// Crates whose manifests name a file in place of a licence, each with what that file says.
const LICENCES_IN_FILES: [(&str, &str); 1] = [("u8g2-fonts", "MIT OR Apache-2.0")];
/// Each font of `u8g2-fonts` has its own licence. We link only these.
const HELVETICA_NOTICE: &str = include_str!("../helvetica-notice");
/// The crate that has the icons lacks their notice.
const ICONS_NOTICE: &str = include_str!("../icons-notice");
const NOTICE_NAMES: [&str; 5] = ["LICENSE", "LICENCE", "COPYING", "COPYRIGHT", "NOTICE"];

#[derive(Deserialize)]
struct Metadata {
    packages: Vec<Package>,
}

#[derive(Deserialize)]
struct Package {
    name: String,
    version: String,
    license: Option<String>,
    authors: Vec<String>,
    /// `None` for our own crates.
    source: Option<String>,
    manifest_path: PathBuf,
}

fn cargo(arguments: &str) -> Result<String> {
    let program = std::env::var_os("CARGO").unwrap_or("cargo".into());
    let output = Command::new(program).args(arguments.split(' ')).output()?;
    ensure!(
        output.status.success(),
        "cargo {arguments}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    Ok(String::from_utf8(output.stdout)?)
}

fn shipped_packages() -> Result<Vec<Package>> {
    let tree = cargo(
        "tree --locked -p lcdbusd -p lcdctl -p lcdbus-lcdproc -e normal,no-proc-macro --prefix none",
    )?;
    let shipped: BTreeSet<&str> = tree.lines().map(|line| line.trim_end_matches(" (*)")).collect();

    let metadata: Metadata = serde_json::from_str(&cargo("metadata --locked --format-version 1")?)?;
    let mut packages = metadata.packages;
    packages.retain(|package| {
        package.source.is_some()
            && shipped.contains(&*format!("{} v{}", package.name, package.version))
    });
    Ok(packages)
}

fn is_allowed(licence: &str) -> bool {
    let Ok(expression) = Expression::parse_mode(licence, ParseMode::LAX) else { return false };
    expression.evaluate(|term| term.license.id().is_some_and(|id| ALLOWED.contains(&id.name)))
}

fn notices_in(folder: &Path) -> Result<Vec<String>> {
    let mut notices = Vec::new();
    for entry in folder.read_dir()? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().to_uppercase();
        if !NOTICE_NAMES.iter().any(|start| name.starts_with(start)) {
            continue;
        }

        let path = entry.path();
        let files = match path.read_dir() {
            Ok(files) => files.map(|file| Ok(file?.path())).collect::<Result<_>>()?,
            Err(_) => vec![path],
        };
        for file in files {
            notices.push(std::fs::read_to_string(file)?.trim().to_owned());
        }
    }
    Ok(notices)
}

/// The text of the file `NOTICES`. A notice that several crates have stands once.
pub fn text() -> Result<String> {
    let mut text = "The programs of lcdbus contain these crates.\n\n".to_owned();
    let mut holders: BTreeMap<String, Vec<String>> = BTreeMap::new();

    for Package { name, version, license, authors, manifest_path, .. } in shipped_packages()? {
        let in_file = LICENCES_IN_FILES.iter().find(|(known, _)| *known == name);
        let licence =
            license.as_deref().or(in_file.map(|(_, licence)| *licence)).unwrap_or_default();
        ensure!(
            is_allowed(licence),
            "{name} has the licence {licence:?}, which we cannot ship; use another crate"
        );

        let notices = notices_in(manifest_path.parent().context("a manifest has no folder")?)?;
        text += &format!("{name} {version}: {licence}\n");
        if notices.is_empty() && !authors.is_empty() {
            text += &format!("    Copyright {}\n", authors.join(", "));
        }
        for notice in notices {
            holders.entry(notice).or_default().push(name.clone());
        }
    }

    for (notice, names) in holders {
        text += &format!("\n==== {} ====\n\n{notice}\n", names.join(", "));
    }
    Ok(text + "\n==== Fonts ====\n\n" + HELVETICA_NOTICE + "\n==== Icons ====\n\n" + ICONS_NOTICE)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_permissive_licences_are_allowed() {
        assert_eq!(["MIT/Apache-2.0", "GPL-3.0-only OR MIT"].map(is_allowed), [true; 2]);
        assert_eq!(["GPL-3.0-only", "MIT AND GPL-3.0-only", ""].map(is_allowed), [false; 3]);
    }

    #[test]
    fn all_shipped_crates_are_allowed_and_have_their_notices() {
        let text = text().unwrap();
        assert!(text.contains("\nzbus ") && text.contains("Tokio Contributors"), "{text}");
        assert!(!text.contains("\nlcdbus-"));
    }
}
