//! Options that last as long as one text does.

use std::borrow::Cow;
use std::time::Duration;

use lcdbus_contract::limits::MIN_PACE_MS;
use lcdbus_contract::{Align, Cursor, Overflow, TEXT_OPTIONS};

use super::content::Content;
use super::style::Style;
use super::text::Text;
use crate::base::options::Reader;
use crate::base::{Options, Result};

/// What is `None` is left to the region.
#[derive(Clone, Debug, Default)]
pub struct TextOptions {
    /// The options as the client gave them, for the state file.
    pub(super) given: Options,
    align: Option<Align>,
    overflow: Option<Overflow>,
    pace: Option<Duration>,
    blink: Option<bool>,
    /// Zero is for ever.
    pub(super) ttl: Option<Duration>,
    cursor: Cursor,
    cursor_at: u32,
}

impl TextOptions {
    pub fn new(given: &Options) -> Result<Self> {
        let options = Reader::new(given, &TEXT_OPTIONS)?;
        Ok(Self {
            given: given.clone(),
            align: options.choice("align")?,
            overflow: options.choice("overflow")?,
            pace: options.milliseconds("scroll-ms", MIN_PACE_MS)?,
            blink: given.contains_key("blink").then_some(options.flag("blink")?),
            ttl: options.milliseconds("ttl-ms", 0)?,
            cursor: options.choice("cursor")?.unwrap_or_default(),
            cursor_at: options.whole_number("cursor-at", 0)?.unwrap_or(0),
        })
    }

    /// `text` with its cursor, or `None` if there is nothing to show.
    pub(super) fn content(&self, text: Text) -> Result<Option<Content>> {
        let text = match self.cursor {
            Cursor::Off => text,
            cursor => text.with_cursor(cursor, self.cursor_at as usize)?,
        };
        Ok((!text.is_empty()).then_some(Content::Text(text)))
    }

    pub(crate) fn applied_to<'s>(&self, style: &'s Style) -> Cow<'s, Style> {
        if self.given.is_empty() {
            return Cow::Borrowed(style);
        }

        Cow::Owned(Style {
            align: self.align.unwrap_or(style.align),
            overflow: self.overflow.unwrap_or(style.overflow),
            pace: self.pace.unwrap_or(style.pace),
            blink: self.blink.unwrap_or(style.blink),
            ttl: self.ttl.map_or(style.ttl, |ttl| (!ttl.is_zero()).then_some(ttl)),
            ..style.clone()
        })
    }
}
