//! Treats glyph RAM as a cache of shapes.

/// What one position of text RAM is to show. `WIDTH` is the size of a code in bytes.
pub(super) enum Content<'a, const WIDTH: usize> {
    Code([u8; WIDTH]),
    Shape(&'a [u8]),
}

/// The HD44780's slots have the codes 0, 1, 2, ... and the ST7920's 0000, 0002, 0004, ...
fn code<const WIDTH: usize>(slot: usize) -> [u8; WIDTH] {
    std::array::from_fn(|index| if index == WIDTH - 1 { (slot * WIDTH) as u8 } else { 0 })
}

/// Whether any position of text RAM shows `slot`.
pub(super) fn is_shown<const WIDTH: usize>(slot: usize, text: &[u8]) -> bool {
    text.chunks(WIDTH).any(|held| held == code::<WIDTH>(slot))
}

/// The states that glyph RAM followed by text RAM must go through to show `wanted`.
///
/// Shapes stay in the slots that they are in. Before a slot is reloaded, whatever shows it is
/// rewritten or blanked, so that nothing shows a wrong shape even for an instant.
pub(super) fn stages<const WIDTH: usize>(
    held_slots: &[&[u8]],
    held_text: &[u8],
    wanted: &[Content<WIDTH>],
) -> Vec<Vec<u8>> {
    let blank = [b' '; WIDTH];
    let shapes = || {
        wanted.iter().filter_map(|content| match content {
            Content::Shape(shape) => Some(*shape),
            Content::Code(_) => None,
        })
    };
    let slot_of = |slots: &[&[u8]], shape: &[u8]| slots.iter().position(|&held| held == shape);
    let is_on_glass = |slot| is_shown::<WIDTH>(slot, held_text);

    let mut slots = held_slots.to_vec();
    let mut free: Vec<usize> = (0..slots.len())
        .filter(|&slot| !shapes().any(|shape| slot_of(&slots, shape) == Some(slot)))
        .collect();
    // Empty slots go first, and slots that still show go last.
    free.sort_by_key(|&slot| (is_on_glass(slot), slots[slot].iter().any(|&row| row != 0)));
    let mut free = free.into_iter();
    let mut reloaded = Vec::new();
    for shape in shapes() {
        if slot_of(&slots, shape).is_none()
            && let Some(slot) = free.next()
        {
            slots[slot] = shape;
            reloaded.push(code::<WIDTH>(slot));
        }
    }

    let text: Vec<[u8; WIDTH]> = wanted
        .iter()
        .map(|content| match content {
            Content::Code(code) => *code,
            Content::Shape(shape) => slot_of(&slots, shape).map_or(blank, code),
        })
        .collect();
    let is_reloaded = |code: &[u8]| reloaded.iter().any(|reloaded| reloaded == code);
    let mut cleared = held_slots.concat();
    for (held, new) in held_text.chunks(WIDTH).zip(&text) {
        cleared.extend(match (is_reloaded(held), is_reloaded(new)) {
            (false, _) => held,
            (true, false) => new,
            (true, true) => &blank,
        });
    }
    vec![cleared, [slots.concat(), text.concat()].concat()]
}
