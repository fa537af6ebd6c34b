//! Where each shape is in a Unifont `.hex` file.
//!
//! A line is a code point, a colon, and 32 or 64 digits. Neighbours mostly have the same width, so
//! a few thousand runs describe a whole font.

use std::io::{self, BufRead, Read};

use lcdbus_content::font::{FALLBACK_HEIGHT, FallbackRows};

const DIGITS_PER_CELL: usize = 2 * FALLBACK_HEIGHT;
/// Longer than any line with a shape that is used.
pub(super) const MAX_LINE_BYTES: usize = 80;
/// Several times what Unifont needs. It bounds the memory that an odd file takes.
const MAX_RUNS: usize = 16_384;

/// Consecutive code points on consecutive lines of one length.
struct Run {
    first: u32,
    offset: u32,
    count: u16,
    line_bytes: u8,
    cells: u8,
}

pub(super) struct Place {
    pub offset: u64,
    pub line_bytes: usize,
    pub cells: usize,
}

pub(super) struct Index(Vec<Run>);

/// The code point, the width in cells and the digits of a line.
fn split(line: &[u8]) -> Option<(u32, usize, &str)> {
    let (code, digits) =
        std::str::from_utf8(line).ok()?.trim_start_matches('\u{feff}').split_once(':')?;
    let digits = digits.trim_end();
    let cells = [1, 2].into_iter().find(|cells| digits.len() == cells * DIGITS_PER_CELL)?;
    let character = char::from_u32(u32::from_str_radix(code, 16).ok()?)?;
    digits.bytes().all(|digit| digit.is_ascii_hexdigit()).then_some((
        character.into(),
        cells,
        digits,
    ))
}

/// Reads the shape of `character` from its line. Gives `None` if the file has changed meanwhile.
pub(super) fn rows_in(line: &[u8], character: char) -> Option<FallbackRows> {
    let (_, cells, digits) = split(line).filter(|(code, ..)| *code == u32::from(character))?;
    let mut rows = FallbackRows::default();
    for (number, row) in rows.iter_mut().enumerate() {
        let bits = u16::from_str_radix(&digits[2 * cells * number..][..2 * cells], 16).ok()?;
        *row = if cells == 1 { bits << 8 } else { bits };
    }
    Some(rows)
}

impl Run {
    fn is_followed_by(&self, next: &Self) -> bool {
        let count = u32::from(self.count);
        (next.first, next.offset)
            == (self.first + count, self.offset + count * u32::from(self.line_bytes))
            && (next.line_bytes, next.cells) == (self.line_bytes, self.cells)
            && self.count < u16::MAX
    }
}

impl Index {
    /// Lines that hold no shape of 8 or 16 by 16 dots are passed over. `file` is under 4 GiB.
    pub fn read(mut file: impl BufRead) -> io::Result<Self> {
        let mut runs = Vec::<Run>::new();
        let mut line = Vec::new();
        let mut offset = 0;

        while (&mut file).take(MAX_LINE_BYTES as u64).read_until(b'\n', &mut line)? > 0 {
            let is_cut = line.len() == MAX_LINE_BYTES && !line.ends_with(b"\n");
            let rest = if is_cut { file.skip_until(b'\n')? } else { 0 };
            if !is_cut && let Some((first, cells, _)) = split(&line) {
                let run = Run {
                    first,
                    offset,
                    count: 1,
                    line_bytes: line.len() as u8,
                    cells: cells as u8,
                };
                match runs.last_mut() {
                    Some(last) if last.is_followed_by(&run) => last.count += 1,
                    _ => runs.push(run),
                }
            }

            if runs.len() > MAX_RUNS {
                return Err(io::Error::other("its shapes are too scattered; sort its lines"));
            }

            offset += (line.len() + rest) as u32;
            line.clear();
        }

        if runs.is_empty() {
            return Err(io::Error::other("it has no line of Unifont's .hex format"));
        }

        runs.sort_by_key(|run| run.first);
        runs.shrink_to_fit();
        Ok(Self(runs))
    }

    pub fn find(&self, character: char) -> Option<Place> {
        let code = u32::from(character);
        let run = self.0[..self.0.partition_point(|run| run.first <= code)].last()?;
        let number = code - run.first;
        (number < run.count.into()).then(|| Place {
            offset: u64::from(run.offset + number * u32::from(run.line_bytes)),
            line_bytes: run.line_bytes.into(),
            cells: run.cells.into(),
        })
    }
}
