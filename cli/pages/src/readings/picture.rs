//! A picture from a file, which is read again when that changes.

use std::fmt;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::{Context, Result, anyhow, ensure};
use image::RgbaImage;
use lcdctl_host::input;
use lcdctl_picture as picture;
use minijinja::Value;
use minijinja::value::Object;

use super::{Reading, slow};

/// The size that a picture is kept at, by the memory that the others take. The first is twice the
/// width of the widest display.
const KEPT_SIZES: [(usize, u32); 3] = [(2 << 20, 480), (4 << 20, 240), (usize::MAX, 96)];

/// The memory that all pictures take.
static KEPT_BYTES: AtomicUsize = AtomicUsize::new(0);
/// A large picture takes much memory while it is read, so only one is at a time.
static READING: Mutex<()> = Mutex::new(());

/// What changes when a file is written or replaced.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Version {
    inode: u64,
    bytes: u64,
    changed_at: (i64, i64),
}

impl Version {
    fn of(path: &Path) -> Result<Self> {
        let is_address = path.iter().any(|part| part == "http:" || part == "https:");
        ensure!(!is_address, "it is not a file; let the command of a source save it as one");

        let file = path.metadata().with_context(|| format!("cannot read {path:?}"))?;
        ensure!(file.is_file(), "{path:?} is not a plain file");
        Ok(Self {
            inode: file.ino(),
            bytes: file.len(),
            changed_at: (file.ctime(), file.ctime_nsec()),
        })
    }
}

pub struct Picture {
    pub pixels: RgbaImage,
    /// Each of its bits already says whether a dot is driven.
    pub is_literal: bool,
    pub path: PathBuf,
    /// A pipe has none, and is read only once.
    version: Option<Version>,
}

impl fmt::Debug for Picture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.path.fmt(f)
    }
}

impl Object for Picture {}

impl Drop for Picture {
    fn drop(&mut self) {
        KEPT_BYTES.fetch_sub(self.pixels.len(), Ordering::Relaxed);
    }
}

impl Picture {
    pub fn read(path: &Path) -> Result<Arc<Self>> {
        let version = Version::of(path).ok();
        let _alone = READING.lock().unwrap_or_else(PoisonError::into_inner);
        let bytes = input::bytes(path, picture::MAX_FILE_BYTES)?;
        let whole = picture::decode(&bytes)?;

        let others = KEPT_BYTES.load(Ordering::Relaxed);
        let size =
            KEPT_SIZES.iter().find(|(below, _)| others < *below).map_or(1, |(_, size)| *size);
        let pixels = picture::shrunk_to(whole.into(), size).into_rgba8();
        KEPT_BYTES.fetch_add(pixels.len(), Ordering::Relaxed);

        let is_literal = picture::is_one_bit_format(&bytes);
        Ok(Arc::new(Self { pixels, is_literal, path: path.to_owned(), version }))
    }

    /// Gives the picture at `path`, and reads the file only if it is not that of `known`.
    pub fn follow(path: PathBuf, known: Option<Arc<Self>>) -> Box<dyn Reading> {
        let mut latest = known.map(|picture| (picture.version, Ok(picture)));

        slow(move || {
            let is_from_pipe = matches!(latest, Some((None, Ok(_))));
            let version = if is_from_pipe { None } else { Some(Version::of(&path)?) };
            latest.take_if(|(read, _)| *read != version);

            match latest.get_or_insert_with(|| (version, Self::read(&path))) {
                (_, Ok(picture)) => Ok(Value::from_dyn_object(picture.clone())),
                (_, Err(error)) => Err(anyhow!("{error:#}")),
            }
        })
    }
}
