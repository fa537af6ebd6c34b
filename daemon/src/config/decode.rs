//! Turns a file into text, as whichever editor saved it.

use super::Mistake;

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Mistake> {
    let (pairs, odd_byte) = bytes.as_chunks();
    let text: Result<String, _> =
        char::decode_utf16(pairs.iter().map(|pair| unit(*pair))).collect();
    let whole = text.ok().filter(|text| odd_byte.is_empty() && !text.contains('\0'));
    whole.ok_or_else(|| {
        Mistake::whole_file(
            "the file is damaged, or in an encoding other than UTF-8 and UTF-16; save it as UTF-8",
        )
    })
}

pub(super) fn decode(bytes: &[u8]) -> Result<String, Mistake> {
    let text = match bytes {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, ..] => utf16(bytes, u16::from_be_bytes)?,
        _ => String::from_utf8(bytes.to_vec()).map_err(|error| {
            let at = error.utf8_error().valid_up_to();
            Mistake {
                line: Some(bytes[..at].iter().filter(|&&byte| byte == b'\n').count() + 1),
                message: format!("the byte {:#04x} is not UTF-8, so the file is in a legacy code page; save it as UTF-8", bytes[at]),
            }
        })?,
    };
    // DOS editors end a file with Ctrl-Z.
    Ok(text
        .trim_start_matches('\u{feff}')
        .trim_end_matches('\x1a')
        .replace("\r\n", "\n")
        .replace('\r', "\n"))
}
