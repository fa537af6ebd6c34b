//! Decodes text in any way that an editor or a program may write it: UTF-8, UTF-16 with a byte
//! order mark, and otherwise Windows-1252.

const UTF8_MARK: &[u8] = b"\xef\xbb\xbf";
const LITTLE_ENDIAN_MARK: &[u8] = b"\xff\xfe";
const BIG_ENDIAN_MARK: &[u8] = b"\xfe\xff";
/// Bytes 0x80 to 0x9f. The others are as in Latin-1.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
const HIGH_SURROGATES: std::ops::Range<u16> = 0xd800..0xdc00;

#[derive(Clone, Copy, Default)]
enum Form {
    /// Too little has come to tell.
    #[default]
    Unknown,
    Bytes,
    Utf16(fn([u8; 2]) -> u16),
}

/// Takes a byte order mark off a stream and turns UTF-16 into UTF-8, so that lines can be found.
#[derive(Default)]
pub struct ToUtf8 {
    form: Form,
    waiting: Vec<u8>,
    /// Some UTF-16 was invalid, and has been replaced.
    is_damaged: bool,
}

impl ToUtf8 {
    /// Finds the form, unless what is waiting may be the start of a byte order mark.
    fn take_mark(&mut self, has_ended: bool) {
        let marks = [
            (UTF8_MARK, Form::Bytes),
            (LITTLE_ENDIAN_MARK, Form::Utf16(u16::from_le_bytes)),
            (BIG_ENDIAN_MARK, Form::Utf16(u16::from_be_bytes)),
        ];

        if let Some((mark, form)) = marks.iter().find(|(mark, _)| self.waiting.starts_with(mark)) {
            self.waiting.drain(..mark.len());
            self.form = *form;
        } else if has_ended || !marks.iter().any(|(mark, _)| mark.starts_with(&self.waiting)) {
            self.form = Form::Bytes;
        }
    }

    fn take_utf16(&mut self, unit: fn([u8; 2]) -> u16, has_ended: bool) -> String {
        let mut units: Vec<u16> = self.waiting.as_chunks().0.iter().copied().map(unit).collect();
        units.pop_if(|last| !has_ended && HIGH_SURROGATES.contains(last));
        self.waiting.drain(..2 * units.len());

        String::from_utf16(&units).unwrap_or_else(|_| {
            self.is_damaged = true;
            String::from_utf16_lossy(&units)
        })
    }

    /// Takes the next piece of the stream, and returns what is complete. An empty one ends it.
    pub fn feed(&mut self, input: &[u8]) -> Vec<u8> {
        let has_ended = input.is_empty();
        self.waiting.extend(input);
        if matches!(self.form, Form::Unknown) {
            self.take_mark(has_ended);
        }

        match self.form {
            Form::Unknown => Vec::new(),
            Form::Bytes => std::mem::take(&mut self.waiting),
            Form::Utf16(unit) => self.take_utf16(unit, has_ended).into_bytes(),
        }
    }

    pub fn feed_all(&mut self, bytes: &[u8]) -> Vec<u8> {
        [self.feed(bytes), self.feed(&[])].concat()
    }
}

/// Converts a whole file that starts in ASCII, so that its UTF-16 needs no byte order mark. `None`
/// if that UTF-16 is damaged, or is really another encoding.
pub(crate) fn convert_file(bytes: &[u8]) -> Option<Vec<u8>> {
    let form = match bytes {
        [1..=0x7f, 0, ..] => Form::Utf16(u16::from_le_bytes),
        [0, ..] => Form::Utf16(u16::from_be_bytes),
        _ => Form::Unknown,
    };
    let mut converter = ToUtf8 { form, ..ToUtf8::default() };
    let converted = converter.feed_all(bytes);

    let is_utf16 = matches!(converter.form, Form::Utf16(_));
    let is_damaged =
        converter.is_damaged || !converter.waiting.is_empty() || converted.contains(&0);
    if is_utf16 && is_damaged { None } else { Some(converted) }
}

/// Decodes bytes that have been through [`ToUtf8`]. Each line is UTF-8, or else Windows-1252, since
/// the lines of a list may come from many writers.
pub fn decode_converted(bytes: &[u8]) -> String {
    let legacy = |&byte: &u8| {
        let special = byte.checked_sub(0x80).and_then(|at| WINDOWS_1252.chars().nth(at.into()));
        special.unwrap_or(byte.into())
    };

    let mut text = String::with_capacity(bytes.len());
    for line in bytes.split_inclusive(is_line_break) {
        match str::from_utf8(line) {
            Ok(line) => text.push_str(line),
            Err(_) => text.extend(line.iter().map(legacy)),
        }
    }
    text
}

pub fn is_line_break(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// Leaves out a last UTF-8 character of which only the start has come.
pub fn whole_characters(bytes: &[u8]) -> &[u8] {
    match str::from_utf8(bytes) {
        Err(error) if error.error_len().is_none() => &bytes[..error.valid_up_to()],
        _ => bytes,
    }
}

pub fn decode(bytes: &[u8]) -> String {
    decode_converted(&ToUtf8::default().feed_all(bytes))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_encoding_gives_the_same_text_however_it_is_split() {
        let utf16 = |bytes: fn(u16) -> [u8; 2]| {
            "\u{feff}für 5€ 🔥".encode_utf16().flat_map(bytes).collect()
        };

        let cases: [(Vec<u8>, &str); 7] = [
            ("\u{feff}für 5€ 🔥".into(), "für 5€ 🔥"),
            (utf16(u16::to_le_bytes), "für 5€ 🔥"),
            (utf16(u16::to_be_bytes), "für 5€ 🔥"),
            (b"f\xfcr 5\x80 \x84Gru\xdf\x93 \x9f".into(), "für 5€ „Gruß“ Ÿ"),
            (b"M\xc3\xbcller\nB\xe4cker\r\xc3\xa9".into(), "Müller\nBäcker\ré"),
            (b"\xff".into(), "ÿ"),
            (Vec::new(), ""),
        ];

        for (bytes, text) in cases {
            assert_eq!(decode(&bytes), text);
            let mut converter = ToUtf8::default();
            let pieces = bytes.chunks(1).chain([&[][..]]);
            let converted: Vec<u8> = pieces.flat_map(|piece| converter.feed(piece)).collect();
            assert_eq!(decode_converted(&converted), text);
        }
    }
}
