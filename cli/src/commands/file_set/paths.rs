//! Which files a list of files and folders stands for.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};
use clap::Args;
use lcdbus_files::drop_ins::{self, LOCAL_FOLDER, MAX_FILES};
use lcdbus_files::printable;

use super::Results;

#[derive(Debug, Args)]
pub struct Paths {
    /// Files, and folders of *.toml files [default: those that the service runs]
    #[arg(value_name = "FILE")]
    paths: Vec<PathBuf>,
    /// Only check the files, which needs no daemon
    #[arg(long)]
    pub check: bool,
}

pub struct Found {
    pub path: PathBuf,
    /// It was not named, and may be there only to hide another.
    pub may_be_empty: bool,
}

fn in_folders(folders: &[PathBuf]) -> Result<Vec<Found>> {
    let paths =
        drop_ins::in_folders(folders).map_err(|error| anyhow!(error.in_file("".as_ref())))?;
    Ok(paths.into_iter().map(|path| Found { path, may_be_empty: true }).collect())
}

fn of_system(stem: &str) -> Result<Vec<Found>> {
    let path = Path::new(LOCAL_FOLDER).join(format!("{stem}.toml"));
    let folders = drop_ins::system_folders(stem);
    let mut found = in_folders(&folders)?;
    if !matches!(path.try_exists(), Ok(false)) {
        found.insert(0, Found { path: path.clone(), may_be_empty: true });
    }

    ensure!(
        !found.is_empty(),
        "there is no {}, and no file in {}; write one, or name a file",
        path.display(),
        folders[1].display()
    );
    Ok(found)
}

/// Folders of one name that follow each other count as one, as the service's two do.
fn of_arguments(paths: &[PathBuf]) -> Result<Vec<Found>> {
    let are_twins = |one: &PathBuf, other: &PathBuf| {
        one.is_dir() && other.is_dir() && one.file_name() == other.file_name()
    };

    let mut found = Vec::new();
    for group in paths.chunk_by(are_twins) {
        match group {
            [file] if !file.is_dir() => {
                found.push(Found { path: file.clone(), may_be_empty: false })
            }
            folders => found.extend(in_folders(folders)?),
        }
    }

    let names: Vec<String> = paths.iter().map(|path| printable(path)).collect();
    ensure!(!found.is_empty(), "there is no *.toml in {}; put one there", names.join(" or "));
    ensure!(found.len() <= MAX_FILES, "there are over {MAX_FILES} files; join some of them");
    Ok(found)
}

impl Paths {
    /// Reads each file once. `stem` is that of the service's file and folders, such as `pages`.
    pub fn read<F>(&self, stem: &str, read: impl Fn(&Found) -> Result<F>) -> Result<Results<F>> {
        let all = if self.paths.is_empty() { of_system(stem)? } else { of_arguments(&self.paths)? };

        let mut seen = Vec::new();
        let mut results = Vec::new();
        for found in all {
            let real_path = found.path.canonicalize().unwrap_or_else(|_| found.path.clone());
            if !seen.contains(&real_path) {
                seen.push(real_path);
                results.push((found.path.clone(), read(&found)));
            }
        }
        Ok(results)
    }
}
