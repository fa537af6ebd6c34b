//! The JPEG decoder fills in what a file lacks and says nothing, so its end is looked for here.

const MARKER: u8 = 0xff;
const START_OF_IMAGE: u8 = 0xd8;
const END_OF_IMAGE: u8 = 0xd9;

pub fn is_truncated(file: &[u8]) -> bool {
    let [MARKER, START_OF_IMAGE, after_start @ ..] = file else { return false };
    let mut rest = after_start;
    loop {
        let skipped = match *rest {
            [] => return true,
            [MARKER, END_OF_IMAGE, ..] => return false,
            // A segment, which may hold a whole thumbnail.
            [MARKER, 0xc0..=0xcf | 0xda..=0xfe, high, low, ..] => {
                2 + usize::from(u16::from_be_bytes([high, low]))
            }
            _ => 1,
        };
        rest = rest.get(skipped..).unwrap_or_default();
    }
}
