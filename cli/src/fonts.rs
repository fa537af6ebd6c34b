//! The font files that the daemon has by default.

use std::sync::{Arc, OnceLock};

use lcdbus_content::font::{Fallback, FallbackRows};
use lcdbusd::FontFiles;
use lcdbusd::config::FontChoice;

/// They are opened when a text first needs them, which for most files is never.
#[derive(Default)]
struct UsualFonts(OnceLock<FontFiles>);

impl UsualFonts {
    fn files(&self) -> &FontFiles {
        self.0.get_or_init(|| FontFiles::open(&FontChoice::Usual))
    }
}

impl Fallback for UsualFonts {
    fn cells(&self, character: char) -> Option<usize> {
        self.files().cells(character)
    }

    fn rows(&self, character: char) -> Option<FallbackRows> {
        self.files().rows(character)
    }
}

pub fn usual() -> Arc<dyn Fallback> {
    Arc::new(UsualFonts::default())
}
