//! Gives each part of a page its place on a display. Sizes are in dots on a dot module, and
//! otherwise in cells.

use lcdbus::{Align, Area, Status};

use super::file::{Content, Page, Part};

const FIXED_FONTS: [(u32, u32); 9] =
    [(6, 8), (6, 10), (6, 12), (8, 16), (10, 20), (16, 32), (20, 40), (32, 64), (40, 80)];
/// The cells of the sans fonts.
const SANS_FONTS: [(u32, u32); 4] = [(6, 12), (8, 16), (10, 21), (16, 32)];
/// With fewer columns, the parts of a row that do not fit get a row each.
const NARROW_COLUMNS: u32 = 16;
const MIN_METER_COLUMNS: u32 = 3;
const BIG_ROWS: u32 = 2;
/// What a big digit takes on a character module.
const BIG_DIGIT_COLUMNS: u32 = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct FontSize {
    width: u32,
    height: u32,
    is_proportional: bool,
}

impl FontSize {
    fn all() -> Vec<(String, Self)> {
        let mut fonts = Vec::new();
        for (width, height) in FIXED_FONTS {
            fonts.push((
                format!("{width}x{height}"),
                Self { width, height, is_proportional: false },
            ));
        }
        for (width, height) in SANS_FONTS {
            let size = Self { width, height, is_proportional: true };
            fonts.extend([(format!("sans-{height}"), size), (format!("sans-{height}-bold"), size)]);
        }
        fonts
    }

    pub fn names() -> Vec<String> {
        Self::all()
            .into_iter()
            .map(|(name, _)| name)
            .chain(["big", "fixed"].map(str::to_owned))
            .collect()
    }

    /// An estimate of the room that `text` takes, which errs on the wide side.
    fn width_of(self, text: &str) -> u32 {
        let sixths = |character: char| match character {
            '\u{2e80}'..='\u{d7ff}' => 18,
            _ if !self.is_proportional => 6,
            'i' | 'l' | 'j' | 't' | 'f' | 'r' | 'I' | '.' | ',' | ':' | ' ' | '/' | '°' => 4,
            'm' | 'w' | 'M' | 'W' | '%' | '@' => 10,
            _ if character.is_uppercase() => 8,
            _ => 6,
        };
        let widest = text.lines().map(|line| line.chars().map(sixths).sum::<u32>()).max();
        (widest.unwrap_or(0) * self.width).div_ceil(6) + u32::from(self.is_proportional)
    }
}

/// What the layout needs to know of a display.
#[derive(Clone, PartialEq, Eq)]
pub struct Screen {
    pub has_dots: bool,
    pub is_negative: bool,
    width: u32,
    height: u32,
    own_font: FontSize,
    fonts: Vec<String>,
}

impl Screen {
    pub fn of(status: &Status) -> Self {
        let has_dots = status.has("dots");
        let columns = status.columns.max(1);
        let rows = status.rows.max(1);
        let (width, height) =
            if has_dots { (status.width, status.height) } else { (columns, rows) };

        let own = FontSize::all().into_iter().find(|(name, _)| *name == status.font);
        let cell =
            FontSize { width: width / columns, height: height / rows, is_proportional: false };
        let own_font = own.map_or(cell, |(_, size)| size);
        Self {
            has_dots,
            is_negative: status.has("negative"),
            width,
            height,
            own_font,
            fonts: status.fonts.clone(),
        }
    }

    /// The font that a part gets, and its size. One that this display lacks is passed over.
    fn font(&self, page: &Page, part: &Part) -> (Option<String>, FontSize) {
        let is_usable = |name: &&String| {
            self.fonts.contains(name) && (self.has_dots || *name != "big" || part.rows != Some(1))
        };
        let size_of =
            |name: &String| Some(FontSize::all().into_iter().find(|(known, _)| known == name)?.1);
        let mut wanted = part.font.iter().chain(&page.font).filter(is_usable);

        let name = wanted.clone().next().cloned();
        let mut size = wanted.find_map(size_of).unwrap_or(self.own_font);
        size.is_proportional &= name.as_deref() != Some("fixed");
        (name, size)
    }

    fn gap(&self) -> u32 {
        self.own_font.width.div_ceil(2)
    }
}

/// One region. It shows one part, or two texts of which the second stands at the right edge.
#[derive(Clone, PartialEq, Eq)]
pub struct Place {
    /// The page that it has gone on to, from 0.
    pub sheet: u32,
    pub row: usize,
    pub parts: std::ops::Range<usize>,
    pub area: Area,
    pub font: Option<String>,
    pub align: Align,
}

/// A part with the room that it would like.
#[derive(Clone)]
struct Wish {
    index: usize,
    font: Option<String>,
    width: u32,
    height: u32,
    /// What it leaves free at its top and at its bottom.
    margin: u32,
    growth: Growth,
    align: Option<Align>,
    is_plain: bool,
}

/// Who gets the spare room of a row: the last of these that it has.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Growth {
    Never,
    Picture,
    Text,
    Meter,
}

/// Gives `None` for a picture on a character module.
fn wish(screen: &Screen, page: &Page, (index, part): (usize, &Part), text: &str) -> Option<Wish> {
    let (font, size) = screen.font(page, part);
    let is_picture =
        screen.has_dots && matches!(part.content, Content::Image { .. } | Content::Qr(_));
    let is_big = font.as_deref() == Some("big") && matches!(part.content, Content::Text(_));

    let default_rows = if is_picture {
        screen.height
    } else if is_big {
        BIG_ROWS
    } else {
        1
    };
    let height = (part.rows.unwrap_or(default_rows) * size.height).min(screen.height);
    let (width, growth) = match &part.content {
        Content::Image { .. } if !screen.has_dots => return None,
        Content::Image { picture, .. } => {
            (height * picture.width() / picture.height(), Growth::Picture)
        }
        Content::Qr(_) if is_picture => (height, Growth::Picture),
        Content::Bar(_) | Content::Graph(_) => (MIN_METER_COLUMNS * size.width, Growth::Meter),
        _ if is_big && screen.has_dots => {
            (size.width_of(text) * height / size.height, Growth::Text)
        }
        _ if is_big => (size.width_of(text) * BIG_DIGIT_COLUMNS, Growth::Text),
        _ => (size.width_of(text), Growth::Text),
    };

    let (width, growth) =
        part.columns.map_or((width, growth), |columns| (columns * size.width, Growth::Never));
    let is_meter = matches!(part.content, Content::Bar(_) | Content::Graph(_));
    let margin = if is_meter { size.height / 6 } else { 0 };
    let width = width.clamp(size.width, screen.width);
    Some(Wish {
        index,
        font,
        width,
        height,
        margin,
        growth,
        align: part.align,
        is_plain: part.is_plain,
    })
}

fn needed_width(screen: &Screen, row: &[Wish]) -> u32 {
    row.iter().map(|wish| wish.width + screen.gap()).sum::<u32>() - screen.gap()
}

/// Makes the parts of a row fill its width exactly.
fn share_width(screen: &Screen, row: &mut [Wish]) {
    // Texts give way before a code or a size that the file gives, and the widest first.
    while needed_width(screen, row) > screen.width {
        let can_shrink = row.iter_mut().filter(|wish| wish.width > screen.own_font.width);
        let Some(widest) = can_shrink.max_by_key(|wish| {
            (wish.growth == Growth::Text && wish.width > screen.width / 4, wish.width)
        }) else {
            return;
        };
        widest.width -= 1;
    }

    let spare = screen.width - needed_width(screen, row);
    let growth = row.iter().map(|wish| wish.growth).max().filter(|growth| *growth > Growth::Never);
    let growing: Vec<&mut Wish> =
        row.iter_mut().filter(|wish| Some(wish.growth) == growth).collect();
    let count = growing.len() as u32;
    for (place, wish) in (0..).zip(growing) {
        wish.width += (spare + place) / count;
    }
}

/// Gives the labels and figures beside meters one width, so that the meters line up.
fn line_up_meters(screen: &Screen, rows: &mut [Vec<Wish>]) {
    for end in [0, 2] {
        let is_labelled = |row: &&mut Vec<Wish>| {
            row.get(1).is_some_and(|wish| wish.growth == Growth::Meter)
                && row.get(end).is_some_and(|wish| wish.growth == Growth::Text)
        };
        let labelled: Vec<&mut Vec<Wish>> = rows.iter_mut().filter(is_labelled).collect();
        let widest = labelled.iter().map(|row| row[end].width).max().unwrap_or(0);

        for row in labelled {
            let spare = screen.width.saturating_sub(needed_width(screen, row));
            row[end].width = widest.min(row[end].width + spare);
        }
    }
}

fn places_of_row(
    screen: &Screen,
    mut row: Vec<Wish>,
    (sheet, top): (u32, u32),
    number: usize,
) -> Vec<Place> {
    let place = |wish: &Wish, left, width, align| Place {
        sheet,
        row: number,
        parts: wish.index..wish.index + 1,
        area: Area::new(left, top + wish.margin, width, wish.height - 2 * wish.margin),
        font: wish.font.clone(),
        align,
    };
    if let [first, second] = &row[..]
        && first.is_plain
        && second.is_plain
        && second.index == first.index + 1
    {
        return vec![Place {
            parts: first.index..second.index + 1,
            ..place(first, 0, screen.width, Align::Split)
        }];
    }

    share_width(screen, &mut row);
    let mut places = Vec::new();
    let mut left = 0;
    for (position, wish) in row.iter().enumerate() {
        if left + wish.width > screen.width {
            break;
        }
        let usual = match position {
            0 => Align::Left,
            _ if position + 1 == row.len() => Align::Right,
            _ => Align::Center,
        };
        places.push(place(wish, left, wish.width, wish.align.unwrap_or(usual)));
        left += wish.width + screen.gap();
    }
    places
}

/// The sheet and the top of each row. On dots, the rows of a sheet share out its spare height.
fn positions(screen: &Screen, mut heights: &[u32]) -> Vec<(u32, u32)> {
    let mut positions = Vec::new();
    let mut sheet = 0;

    while !heights.is_empty() {
        let used = |count: usize| heights[..count].iter().sum::<u32>();
        let count = (2..=heights.len())
            .take_while(|&count| used(count) <= screen.height)
            .last()
            .unwrap_or(1);
        let spare = if screen.has_dots { screen.height - used(count) } else { 0 };
        let gaps = count as u32 - 1;
        let gap = (spare / gaps.max(2)).min(screen.own_font.height / 3);

        let mut top = (spare - gaps * gap) / 2;
        for height in &heights[..count] {
            positions.push((sheet, top));
            top += height + gap;
        }
        heights = &heights[count..];
        sheet += 1;
    }
    positions
}

/// Places all parts of a page. `widest` has the widest text of each part so far, by rows.
pub fn places(screen: &Screen, page: &Page, widest: &[Vec<String>]) -> Vec<Place> {
    let is_narrow = screen.width < NARROW_COLUMNS * screen.own_font.width;
    let mut numbers = Vec::new();
    let mut rows = Vec::new();

    for (number, (parts, texts)) in page.rows.iter().zip(widest).enumerate() {
        let wishes = parts
            .iter()
            .enumerate()
            .zip(texts)
            .filter_map(|(part, text)| wish(screen, page, part, text));
        let wishes: Vec<Wish> = wishes.collect();
        let is_parted =
            wishes.is_empty() || (is_narrow && needed_width(screen, &wishes) > screen.width);

        for row in wishes.chunks(if is_parted { 1 } else { wishes.len() }) {
            numbers.push(number);
            rows.push(row.to_vec());
        }
    }
    line_up_meters(screen, &mut rows);

    let heights: Vec<u32> =
        rows.iter().map(|row| row.iter().map(|wish| wish.height).max().unwrap_or(0)).collect();
    let mut places = Vec::new();
    for ((row, number), position) in rows.into_iter().zip(numbers).zip(positions(screen, &heights))
    {
        places.extend(places_of_row(screen, row, position, number));
    }
    places
}

/// Whether `text` needs more room than `widest` in some font.
pub fn is_wider(text: &str, widest: &str) -> bool {
    let sans = FontSize { width: 6, height: 12, is_proportional: true };
    text.chars().count() > widest.chars().count() || sans.width_of(text) > sans.width_of(widest)
}
