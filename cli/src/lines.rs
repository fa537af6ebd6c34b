//! Finds the lines in output that was meant for a terminal.

use lcdbus_contract::limits::MAX_TEXT_BYTES;
use lcdbus_files::encoding::{self, ToUtf8};

const BACKSPACE: u8 = 0x08;
const MAX_CHARACTER: usize = 4;

#[derive(Default)]
pub struct Lines {
    converter: ToUtf8,
    line: Vec<u8>,
    /// The line has passed the limit, and its rest is dropped.
    is_cut: bool,
    follows_return: bool,
    pub has_cut_any: bool,
}

fn fitted(bytes: &[u8]) -> String {
    let mut text = encoding::decode_converted(bytes);
    while text.len() > MAX_TEXT_BYTES {
        text.pop();
    }
    text
}

impl Lines {
    /// Returns the last line that `input` ends, if any. An empty `input` ends the stream.
    pub fn feed(&mut self, input: &[u8]) -> Option<String> {
        let mut last = None;
        self.split(input, |line| last = Some(line));
        last.as_deref().map(fitted)
    }

    /// The same, for every line that `input` ends.
    pub fn feed_each(&mut self, input: &[u8], mut take: impl FnMut(&str)) {
        self.split(input, |line| take(&fitted(&line)));
    }

    fn split(&mut self, input: &[u8], mut take: impl FnMut(Vec<u8>)) {
        for byte in self.converter.feed(input) {
            match byte {
                // Progress reports start with a return, and DOS lines end in both.
                b'\r' if self.line.is_empty() => continue,
                b'\n' if self.follows_return => {}
                b'\r' | b'\n' => take(self.take_line()),
                _ if self.is_cut => {}
                BACKSPACE => self.erase(),
                _ if self.line.len() < MAX_TEXT_BYTES => self.line.push(byte),
                _ => {
                    self.is_cut = true;
                    self.has_cut_any = true;
                }
            }
            self.follows_return = byte == b'\r';
        }

        if input.is_empty() && !self.line.is_empty() {
            take(self.take_line());
        }
    }

    /// What has come of the next line.
    pub fn unfinished(&self) -> Option<String> {
        Some(fitted(encoding::whole_characters(&self.line))).filter(|text| !text.is_empty())
    }

    fn take_line(&mut self) -> Vec<u8> {
        if self.is_cut {
            self.line.truncate(encoding::whole_characters(&self.line).len());
        }
        self.is_cut = false;
        std::mem::take(&mut self.line)
    }

    fn erase(&mut self) {
        let tail = |length: usize| self.line.len().saturating_sub(length);
        let is_character = |&length: &usize| str::from_utf8(&self.line[tail(length)..]).is_ok();
        self.line.truncate(tail((1..=MAX_CHARACTER).find(is_character).unwrap_or(1)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn returns_end_lines_and_backspaces_erase() {
        for (input, expected) in [
            (&b"10%\r20%\r30%"[..], &["10%", "20%", "30%"][..]),
            (b"\r1 MB\r2 MB\n", &["1 MB", "2 MB"]),
            (b"a\r\n\r\nb\r\r\n\nc\n", &["a", "", "b", "", "c"]),
            (b"wait |\x08/\x08\xc3\xa9\x08ok\n\x08x\xfc\x08\xe4", &["wait ok", "xä"]),
        ] {
            let mut lines = Lines::default();
            let pieces = input.chunks(1).chain([&[][..]]);
            assert_eq!(pieces.filter_map(|piece| lines.feed(piece)).collect::<Vec<_>>(), expected);
        }
    }

    #[test]
    fn half_a_character_is_never_shown() {
        let mut lines = Lines::default();
        assert_eq!((lines.feed(b"gr\xc3"), lines.unfinished()), (None, Some("gr".to_owned())));
        let long = lines.feed(format!("\nx{}\n", "é".repeat(3000)).as_bytes());
        assert_eq!(long, Some(format!("x{}", "é".repeat(2047))));
    }
}
