//! Shapes drawn for this project, and block elements, which are computed.

use std::sync::LazyLock;

use lcdbus_frame::Bitmap;

pub(super) struct Symbol {
    pub stand_in: &'static str,
    art: &'static str,
}

static SYMBOLS: LazyLock<Vec<(char, Symbol)>> = LazyLock::new(|| {
    let entries = include_str!("symbols.txt")
        .lines()
        .filter(|line| !line.starts_with('#'))
        .filter_map(|line| {
            let (characters, rest) = line.split_once(' ')?;
            let (stand_in, art) = rest.split_once(' ')?;
            Some(characters.chars().map(move |character| (character, Symbol { stand_in, art })))
        });
    let mut symbols: Vec<_> = entries.flatten().collect();
    symbols.sort_by_key(|(character, _)| *character);
    symbols
});

pub(super) fn find(character: char) -> Option<&'static Symbol> {
    SYMBOLS
        .binary_search_by_key(&character, |(character, _)| *character)
        .ok()
        .map(|index| &SYMBOLS[index].1)
}

impl Symbol {
    fn drawing(&self, width: usize) -> Bitmap {
        let rows: Vec<&[u8]> =
            self.art.split(' ').map(str::as_bytes).filter(|row| row.len() == width).collect();
        Bitmap::from_fn(width, rows.len(), |x, y| rows[y][x] == b'#')
    }

    pub fn bitmap(&self) -> Bitmap {
        self.drawing(5)
    }

    /// The most detailed drawing that is no wider than `width`.
    pub fn bitmap_for(&self, width: usize) -> Bitmap {
        Some(self.drawing(7))
            .filter(|large| large.height() > 0 && width >= 7)
            .unwrap_or_else(|| self.bitmap())
    }
}

pub(super) fn all() -> impl Iterator<Item = char> {
    let drawn = include_str!("symbols.txt").lines().filter(|line| !line.starts_with('#'));
    drawn.filter_map(|line| line.chars().next()).chain(BLOCKS)
}

const BLOCKS: std::ops::RangeInclusive<char> = '▀'..='▓';

pub(super) fn is_block(character: char) -> bool {
    BLOCKS.contains(&character)
}

/// One of ▀ to ▓, filling a cell of any size.
pub(super) fn block(character: char, width: usize, height: usize) -> Bitmap {
    let eighths =
        |from: char, size: usize| ((character as usize).abs_diff(from as usize) * size).div_ceil(8);
    Bitmap::from_fn(width, height, |x, y| match character {
        '▀' => y < height / 2,
        '▁'..='█' => y >= height - eighths('▀', height),
        '▉'..='▏' => x < eighths('▐', width),
        '▐' => x >= width / 2,
        '░' => y % 2 == 0 && (x + y / 2) % 2 == 0,
        '▒' => (x + y) % 2 == 0,
        _ => y % 2 == 0 || (x + y / 2) % 2 == 0,
    })
}
