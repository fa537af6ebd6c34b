//! Fonts in Unifont's `.hex` format. The shapes stay in the files until they are drawn.

mod index;

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, Once, PoisonError};

use lcdbus_content::font::{Fallback, FallbackRows};
use tracing::{info, warn};

use crate::config::FontChoice;
use index::{Index, MAX_LINE_BYTES, Place};

const DEBIAN_UNIFONT: &str = "/usr/share/unifont/unifont.hex";
const MAX_BYTES: u64 = 32 << 20;
/// More than the largest display shows at once.
const CACHED_SHAPES: usize = 509;

struct FontFile {
    file: File,
    index: Index,
}

pub struct FontFiles {
    files: Vec<FontFile>,
    /// Each character has one place, which it shares with others.
    cache: Mutex<Vec<Option<(char, FallbackRows)>>>,
}

impl FontFile {
    fn open(path: &Path) -> io::Result<Self> {
        // Opening a pipe would wait for its writer.
        let metadata = path.metadata()?;
        if !metadata.is_file() || metadata.len() > MAX_BYTES {
            return Err(io::Error::other("it is not a plain file of up to 32 MiB"));
        }
        let file = File::open(path)?;
        Ok(Self { index: Index::read(BufReader::new((&file).take(MAX_BYTES)))?, file })
    }
}

impl FontFiles {
    /// A file that cannot be used costs a warning, and not the display.
    pub fn open(choice: &FontChoice) -> Self {
        let paths = match choice {
            FontChoice::Usual => {
                Vec::from_iter(Some(PathBuf::from(DEBIAN_UNIFONT)).filter(|path| path.exists()))
            }
            FontChoice::Files(paths) => paths.clone(),
        };

        let mut files = Vec::new();
        for path in paths {
            match FontFile::open(&path) {
                Ok(file) => files.push(file),
                Err(error) => warn!(
                    "cannot use the font {path:?}: {error}; set font-files to .hex files that the service can read, such as {DEBIAN_UNIFONT}"
                ),
            }
        }
        Self { files, cache: Mutex::default() }
    }

    fn find(&self, character: char) -> Option<(&File, Place)> {
        self.files.iter().find_map(|font| Some((&font.file, font.index.find(character)?)))
    }

    fn read(&self, character: char) -> Option<FallbackRows> {
        let (file, place) = self.find(character)?;
        let line = &mut [0; MAX_LINE_BYTES][..place.line_bytes];
        file.read_exact_at(line, place.offset).ok()?;
        index::rows_in(line, character)
    }
}

impl Fallback for FontFiles {
    fn cells(&self, character: char) -> Option<usize> {
        static HINT: Once = Once::new();
        if self.files.is_empty() {
            HINT.call_once(|| {
                info!(
                    "transliterating text that the built-in fonts lack; to draw it, run `apt install unifont` and reload, or set font-files"
                );
            });
        }
        self.find(character).map(|(_, place)| place.cells)
    }

    fn rows(&self, character: char) -> Option<FallbackRows> {
        let mut cache = self.cache.lock().unwrap_or_else(PoisonError::into_inner);
        cache.resize(CACHED_SHAPES, None);
        let entry = &mut cache[character as usize % CACHED_SHAPES];
        if entry.is_none_or(|(cached, _)| cached != character) {
            *entry = Some((character, self.read(character)?));
        }
        entry.map(|(_, rows)| rows)
    }
}
