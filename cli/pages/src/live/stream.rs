//! Finds the newest value in the output of a command that is followed.

use std::collections::VecDeque;

use anyhow::Result;
use lcdbus_files::encoding::{self, ToUtf8};
use minijinja::Value;
use serde_json::value::RawValue;

use super::format::{self, MAX_BYTES};
use crate::file::Format;

/// The formats of several lines keep this many of the newest.
const MAX_KEPT_LINES: usize = 64;

type Record = Vec<u8>;

pub(super) struct Stream {
    format: Format,
    converter: ToUtf8,
    /// What has come of the next line or JSON value.
    waiting: Vec<u8>,
    /// The line has passed the limit, and its rest is dropped.
    is_too_long: bool,
    follows_return: bool,
    is_within_line: bool,
    kept: VecDeque<Record>,
}

fn is_line_end(byte: &u8) -> bool {
    [b'\n', b'\r'].contains(byte)
}

fn is_blank(record: &[u8]) -> bool {
    record.trim_ascii().is_empty()
}

/// The length of `bytes` up to and with the line end at or after `place`.
fn through_line(bytes: &[u8], place: usize) -> Option<usize> {
    Some(place + bytes.get(place..)?.iter().position(is_line_end)? + 1)
}

/// The length of a first line that was cut off, if the next has a whole table. In a table over
/// several lines, the first line has only the bracket, or the next is indented.
fn cut_line_length(bytes: &[u8], start: usize) -> Option<usize> {
    let length = through_line(bytes, start)?;
    let next = &bytes[length..through_line(bytes, length)?];

    let is_table = |line: &[u8]| line.starts_with(b"{\"");
    let is_whole = is_table(next) && serde_json::from_slice::<&RawValue>(next).is_ok();
    (is_table(&bytes[start..]) && is_whole).then_some(length)
}

/// The length of the first record of JSON in `bytes`, once it is complete. What is no JSON is a
/// record too, so that it can be refused.
fn json_length(bytes: &[u8]) -> Option<usize> {
    let start = bytes.len() - bytes.trim_ascii_start().len();
    let mut values = serde_json::Deserializer::from_slice(bytes).into_iter::<&RawValue>();

    match values.next()? {
        // A number may go on.
        Ok(_)
            if values.byte_offset() == bytes.len()
                && !bytes.ends_with(b"}")
                && !bytes.ends_with(b"]") =>
        {
            None
        }
        Ok(_) if [b'{', b'['].contains(&bytes[start]) => Some(values.byte_offset()),
        Ok(_) => through_line(bytes, start),
        Err(error) if error.is_eof() => cut_line_length(bytes, start),
        // The line of the error may be the start of the next value.
        Err(error) => {
            let lines_before =
                bytes.split_inclusive(|&byte| byte == b'\n').take(error.line().saturating_sub(1));
            let start_of_line: usize = lines_before.map(<[u8]>::len).sum();
            // A number that is cut after its point is no error yet.
            let end_of_line = through_line(bytes, start_of_line.max(start))?;
            Some(if start_of_line > start { start_of_line } else { end_of_line })
        }
    }
}

impl Stream {
    pub fn new(format: Format) -> Self {
        Self {
            format,
            converter: ToUtf8::default(),
            waiting: Vec::new(),
            is_too_long: false,
            follows_return: false,
            is_within_line: false,
            kept: VecDeque::new(),
        }
    }

    fn lines(&mut self, input: &[u8]) -> Vec<Record> {
        let mut lines = Vec::new();
        for &byte in input {
            match byte {
                // Progress reports start with a return, and DOS lines end in both.
                b'\r' if self.waiting.is_empty() => continue,
                b'\n' if self.follows_return => {}
                b'\r' | b'\n' => lines.push(std::mem::take(&mut self.waiting)),
                // What is kept of an endless line is enough to show that it is too long.
                _ if self.waiting.len() > MAX_BYTES => {}
                _ => self.waiting.push(byte),
            }
            self.follows_return = byte == b'\r';
        }
        lines
    }

    fn json_records(&mut self, mut input: &[u8]) -> Vec<Record> {
        if self.is_too_long {
            let Some(end) = through_line(input, 0) else { return Vec::new() };
            self.is_too_long = false;
            input = &input[end..];
        }
        let is_at_line_start = !self.is_within_line;
        self.waiting.extend(input);

        let mut records = Vec::new();
        let mut rest = &self.waiting[..];
        while let Some(length) = json_length(rest) {
            records.push(rest[..length].to_vec());
            rest = &rest[length..];
        }
        self.waiting = rest.trim_ascii_start().to_vec();
        self.is_within_line = !input.ends_with(b"\n");

        if self.waiting.len() > MAX_BYTES {
            self.is_too_long = true;
            records.push(std::mem::take(&mut self.waiting));
        } else if records.is_empty()
            && self.waiting.is_empty()
            && is_at_line_start
            && input.contains(&b'\n')
        {
            // An empty line by itself says that there is nothing now.
            records.push(Record::new());
        }
        records
    }

    fn keep(&mut self, record: Record) {
        let key_of =
            |line: &Record| Some(format::key_and_value(&encoding::decode(line))?.0.to_owned());
        if self.format == Format::Keys {
            let Some(key) = key_of(&record) else { return };
            self.kept.retain(|earlier| key_of(earlier).as_ref() != Some(&key));
        }
        self.kept.push_back(record);

        let bytes = |kept: &VecDeque<Record>| kept.iter().map(|line| line.len() + 1).sum::<usize>();
        while self.kept.len() > MAX_KEPT_LINES
            || (self.kept.len() > 1 && bytes(&self.kept) > MAX_BYTES)
        {
            self.kept.pop_front();
        }
    }

    /// Takes the next piece of output, and gives the value if that has completed a new one.
    pub fn feed(&mut self, input: &[u8]) -> Option<Result<Value>> {
        let input = self.converter.feed(input);
        let mut records = match self.format {
            Format::Json | Format::JsonLines => self.json_records(&input),
            _ => self.lines(&input),
        };
        if matches!(self.format, Format::TextOrNumber | Format::Text | Format::Json) {
            return Some(format::value(self.format, &records.pop()?));
        }

        records.retain(|record| !is_blank(record));
        let too_old = records.len().saturating_sub(MAX_KEPT_LINES);
        let mut refusal = None;
        let mut has_news = false;
        for record in records.drain(too_old..) {
            // One bad line must not spoil the list for as long as it is among the newest.
            match format::value(self.format, &record) {
                Ok(_) => {
                    self.keep(record);
                    has_news = true;
                }
                Err(error) => refusal = Some(Err(error)),
            }
        }

        let is_list_there = has_news || (refusal.is_some() && !self.kept.is_empty());
        if !is_list_there {
            return refusal;
        }
        Some(format::value(self.format, &self.kept.make_contiguous().join(&b'\n')))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The last value that `pieces` give, as text.
    fn newest<'p>(format: Format, pieces: impl IntoIterator<Item = &'p [u8]>) -> String {
        let mut stream = Stream::new(format);
        let values: Vec<_> = pieces.into_iter().filter_map(|piece| stream.feed(piece)).collect();
        match values.last() {
            Some(Ok(value)) => value.to_string(),
            Some(Err(_)) => "missing".to_owned(),
            None => "nothing yet".to_owned(),
        }
    }

    #[test]
    fn the_newest_value_is_found_however_the_output_is_split() {
        let mut random = fastrand::Rng::with_seed(5);
        for (format, output, expected) in [
            (Format::TextOrNumber, "10%\r20%\r", "20%"),
            (Format::TextOrNumber, "a\r\nb\r\n", "b"),
            (Format::TextOrNumber, "song\n\n", ""),
            (Format::TextOrNumber, "1\n007\nhalf a li", "007"),
            (Format::Json, "{\"a\": 1}\n{\n  \"a\": [\n    2.50\n  ]\n}\n", "{'a': [2.50]}"),
            (Format::Json, "{\"a\": 1}\r{\"a\": \"}\"}", "{'a': '}'}"),
            (Format::Json, "Connecting\n{\"cut\": 1,\n{\"a\": 2}\n", "{'a': 2}"),
            (Format::Json, "{\"cut\": [\n{\"a\": 2}\n", "{'a': 2}"),
            (Format::Json, "{\"a\": 1}\nError: gone\n", "missing"),
            (Format::Json, "21\n21.5\n22", "21.5"),
            (Format::JsonLines, "{\"a\": 1}\noops\n[\n2]\n", "[{'a': 1}, [2]]"),
            (Format::Lines, "a\n\nb\n", "['a', 'b']"),
            (Format::Keys, "a=1\nb: 2\nnoise\na=3\n", "{'a': 3, 'b': 2}"),
        ] {
            for _ in 0..50 {
                let pieces = output.as_bytes().chunks(random.usize(1..=output.len()));
                assert_eq!(newest(format, pieces), expected, "{output:?}");
            }
        }
    }

    #[test]
    fn an_empty_line_by_itself_takes_json_away() {
        assert_eq!(newest(Format::Json, [&b"[1]\n\n"[..]]), "[1]");
        assert_eq!(newest(Format::Json, [&b"[1]\n"[..], b"\n"]), "missing");
    }

    #[test]
    fn an_endless_line_is_refused_and_the_next_one_counts() {
        let endless = [b"\"".as_slice(), &[b'x'; MAX_BYTES], &[b'x'; MAX_BYTES], b"x\n"];
        for format in [Format::TextOrNumber, Format::Json] {
            assert_eq!(newest(format, endless), "missing");
            assert_eq!(newest(format, endless.into_iter().chain([&b"7\n"[..]])), "7");
        }
    }
}
