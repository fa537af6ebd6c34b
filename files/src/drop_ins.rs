//! Finds the files of drop-in folders.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::io::ErrorKind;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};

use crate::error::{FileError, Result};

/// Where packages put their drop-in folders.
pub const VENDOR_FOLDER: &str = "/usr/lib/lcdbus";
/// Where the administrator's files are.
pub const LOCAL_FOLDER: &str = "/etc/lcdbus";
pub const MAX_FILES: usize = 64;

/// Editors keep their locks and backups under names that start with a dot.
fn is_drop_in(name: &OsStr) -> bool {
    let name = name.as_encoded_bytes();
    name.ends_with(b".toml") && !name.starts_with(b".")
}

/// A link to `/dev/null` only hides another file. A link that leads nowhere is kept, to be reported.
fn is_to_be_read(path: &Path) -> bool {
    let Ok(kind) = path.metadata().map(|file| file.file_type()) else { return true };
    !(kind.is_dir() || kind.is_char_device() || kind.is_fifo())
}

/// The `*.toml` of `folders`, in the order of their names. A file hides one of the same name in an
/// earlier folder. A folder that is missing has none.
pub fn in_folders(folders: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut files = BTreeMap::new();
    for folder in folders {
        let refusal = |message: String| FileError::in_whole_file(message).of(folder);
        let entries = match folder.read_dir() {
            Ok(entries) => entries,
            Err(error) if error.kind() == ErrorKind::NotFound => continue,
            Err(error) => return Err(refusal(format!("{error}; make it a readable folder"))),
        };

        for entry in entries.flatten().filter(|entry| is_drop_in(&entry.file_name())) {
            files.insert(entry.file_name(), entry.path());
            if files.len() > MAX_FILES {
                return Err(refusal(format!(
                    "there are over {MAX_FILES} files; join some of them"
                )));
            }
        }
    }
    Ok(files.into_values().filter(|path| is_to_be_read(path)).collect())
}

/// The vendor's folder and the administrator's, such as `pages.d` for `pages`.
pub fn system_folders(stem: &str) -> [PathBuf; 2] {
    [VENDOR_FOLDER, LOCAL_FOLDER].map(|parent| Path::new(parent).join(format!("{stem}.d")))
}

pub fn is_of_system(path: &Path) -> bool {
    path.starts_with(LOCAL_FOLDER) || path.starts_with(VENDOR_FOLDER)
}

/// For a check that root runs, of a file that a service with a user of its own must read.
pub fn check_service_can_read(path: &Path) -> Result {
    const OTHERS_READ: u32 = 0o004;
    const OTHERS_ENTER: u32 = 0o005;
    let is_roots_alone = |path: &Path, needed: u32| {
        path.metadata()
            .is_ok_and(|file| (file.uid(), file.gid()) == (0, 0) && file.mode() & needed != needed)
    };

    let (place, mode) = match path.parent() {
        Some(folder) if is_roots_alone(folder, OTHERS_ENTER) => (folder, 755),
        _ if is_roots_alone(path, OTHERS_READ) => (path, 644),
        _ => return Ok(()),
    };
    let message =
        format!("only root can read this, and the service is not root; run `chmod {mode}` on it");
    Err(FileError::in_whole_file(message).of(place))
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::os::unix::fs::symlink;

    use super::*;

    #[test]
    fn files_go_by_name_and_a_later_folder_hides_an_earlier() {
        let root = tempfile::tempdir().unwrap();
        let folders = ["usr", "etc", "none"].map(|name| root.path().join(name));
        for folder in ["usr", "etc", "etc/folder.toml"] {
            fs::create_dir(root.path().join(folder)).unwrap();
        }
        let written =
            "usr/b.toml usr/c.toml usr/d.toml etc/a.toml etc/c.toml etc/.#a.toml etc/a.toml~";
        for name in written.split(' ') {
            fs::write(root.path().join(name), "").unwrap();
        }
        symlink("/dev/null", root.path().join("etc/d.toml")).unwrap();

        let expected =
            ["etc/a.toml", "usr/b.toml", "etc/c.toml"].map(|name| root.path().join(name));
        assert_eq!(in_folders(&folders).unwrap(), expected);

        for number in 0..MAX_FILES {
            fs::write(folders[1].join(format!("{number}.toml")), "").unwrap();
        }
        assert!(in_folders(&folders).unwrap_err().message.contains("over 64 files"));
    }
}
