//! The shapes that users give to characters.

use std::collections::BTreeMap;

use lcdbus_contract::limits::MAX_GLYPHS;
use lcdbus_frame::{Bitmap, CELL_HEIGHT, CELL_WIDTH};
use unicode_segmentation::UnicodeSegmentation;

use crate::base::Quoted;
use crate::base::User;
use crate::base::clean;
use crate::base::error::{ErrorKind, Result, check_allowance, check_name};
use crate::geometry::Geometry;

const LARGEST_ON_DOTS: (usize, usize) = (16, 32);

/// One user's glyphs, in the order of their graphemes.
#[derive(Default)]
pub struct GlyphSet(Vec<Glyph>);

struct Glyph {
    /// Every cell of text is looked for here, and most are settled by this alone.
    first: Option<char>,
    grapheme: String,
    shape: Bitmap,
}

impl GlyphSet {
    fn position(&self, grapheme: &str) -> std::result::Result<usize, usize> {
        let first = grapheme.chars().next();
        self.0.binary_search_by(|glyph| {
            glyph.first.cmp(&first).then_with(|| glyph.grapheme.as_str().cmp(grapheme))
        })
    }

    pub fn get(&self, grapheme: &str) -> Option<&Bitmap> {
        Some(&self.0[self.position(grapheme).ok()?].shape)
    }

    fn insert(&mut self, grapheme: String, shape: Bitmap) {
        match self.position(&grapheme) {
            Ok(at) => self.0[at].shape = shape,
            Err(at) => self.0.insert(at, Glyph { first: grapheme.chars().next(), grapheme, shape }),
        }
    }

    fn remove(&mut self, grapheme: &str) -> Option<Glyph> {
        Some(self.0.remove(self.position(grapheme).ok()?))
    }
}

#[derive(Default)]
pub struct Glyphs(BTreeMap<User, GlyphSet>);

fn grapheme(character: &str) -> Result<String> {
    check_name("glyph", character)?;
    let cleaned = clean(character)?;
    if cleaned.graphemes(true).count() != 1 || cleaned.trim().is_empty() {
        return Err(ErrorKind::InvalidArgs.because(format!(
            "{} is not one visible character; give exactly one",
            Quoted(character)
        )));
    }
    Ok(cleaned)
}

impl Glyphs {
    pub fn of(&self, user: User) -> &GlyphSet {
        static NONE: GlyphSet = GlyphSet(Vec::new());
        self.0.get(&user).unwrap_or(&NONE)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (User, &String, &Bitmap)> {
        self.0.iter().flat_map(|(&user, set)| {
            set.0.iter().map(move |glyph| (user, &glyph.grapheme, &glyph.shape))
        })
    }

    pub(super) fn define(
        &mut self,
        user: User,
        character: &str,
        width: u32,
        rows: &[u16],
        geometry: Geometry,
    ) -> Result {
        let character = grapheme(character)?;
        let (widest, tallest) =
            if geometry.has_dots() { LARGEST_ON_DOTS } else { (CELL_WIDTH, CELL_HEIGHT) };
        let width = width as usize;
        let height = rows.len();

        if !(1..=widest).contains(&width) || !(1..=tallest).contains(&height) {
            return Err(ErrorKind::InvalidArgs.because(format!(
                "the glyph is {width}x{height} dots; this display takes 1x1 to {widest}x{tallest}"
            )));
        }

        let most = (1_u32 << width) - 1;
        if let Some(row) = rows.iter().find(|&&row| u32::from(row) > most) {
            return Err(ErrorKind::InvalidArgs.because(format!(
                "the row {row} is wider than {width} dots; rows go from 0 to {most}"
            )));
        }

        if self.of(user).get(&character).is_none() {
            check_allowance("glyphs", self.of(user).0.len(), MAX_GLYPHS)?;
        }

        self.0.entry(user).or_default().insert(character, Bitmap::from_rows(width, rows));
        Ok(())
    }

    pub(super) fn remove(&mut self, user: User, character: &str) -> Result {
        let key = grapheme(character)?;
        let removed = self.0.get_mut(&user).and_then(|set| set.remove(&key));
        removed.map(drop).ok_or_else(|| {
            ErrorKind::InvalidArgs.because(format!(
                "you have no glyph for {}; name one that you defined",
                Quoted(character)
            ))
        })
    }
}
