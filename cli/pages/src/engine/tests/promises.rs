//! What holds for any file on any display.

use fastrand::Rng;

use super::*;

const FONTS: [&str; 8] = ["big", "fixed", "6x8", "8x16", "20x40", "sans-12", "sans-16", "sans-21"];

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

fn any_cells(random: &mut Rng) -> Geometry {
    let sizes = [(8, 1), (8, 2), (16, 1), (16, 2), (20, 2), (20, 4), (40, 2)];
    let (columns, rows) = sizes[random.usize(..sizes.len())];
    on_cells(columns, rows)
}

fn any_dots(random: &mut Rng) -> Geometry {
    let sizes =
        [(64, 32), (64, 48), (32, 128), (96, 16), (128, 32), (128, 64), (240, 64), (240, 128)];
    let (width, height) = sizes[random.usize(..sizes.len())];
    on_dots(width, height, pick(random, &["6x8", "8x16", "sans-12"]))
}

fn any_stack(random: &mut Rng, depth: usize) -> String {
    let rows: Vec<String> =
        (0..random.usize(1..4)).map(|_| any_row(random, 2, depth + 1)).collect();
    let mut keys = vec![format!("stack = [{}]", rows.join(", "))];
    let others = [
        format!("rows = {}", random.u32(1..6)),
        format!("columns = {}", random.u32(1..45)),
        format!("font = '{}'", pick(random, &FONTS)),
        "icon = 'fan'".to_owned(),
    ];
    keys.extend(others.into_iter().filter(|_| random.u8(..5) == 0));
    format!("{{ {} }}", keys.join(", "))
}

fn any_row(random: &mut Rng, most: usize, depth: usize) -> String {
    let parts: Vec<String> = (0..random.usize(1..=most)).map(|_| any_part(random, depth)).collect();
    let row = format!("[{}]", parts.join(", "));
    match random.u8(..8) {
        0 if depth == 0 => format!("{{ each = 'range(cpu % 5)', stack = [{row}] }}"),
        _ => row,
    }
}

fn any_part(random: &mut Rng, depth: usize) -> String {
    if depth < 2 && random.u8(..8) == 0 {
        return any_stack(random, depth);
    }

    let contents = [
        "text = 'CPU'",
        "text = '{{ host }}'",
        "text = '{{ cpu }}%'",
        "text = \"a\\nb\\nc\"",
        "text = ''",
        "bar = 'cpu'",
        "graph = 'cpu'",
        "qr = '{{ host }}'",
        "icon = 'fan'",
        "icon = 'robot', text = '{{ host }}'",
        "icon = 'lan', text = '{{ cpu }}'",
        "icon = 'fan', bar = 'cpu'",
        "image = '../../examples/logo.pbm'",
    ];
    let mut keys = vec![pick(random, &contents).to_owned()];
    let others = [
        format!("font = '{}'", pick(random, &FONTS)),
        format!("rows = {}", random.u32(1..6)),
        format!("columns = {}", random.u32(1..45)),
        format!("align = '{}'", pick(random, &["left", "right", "center", "split", "columns"])),
        format!("overflow = '{}'", pick(random, &["clip", "wrap", "scroll", "ellipsis"])),
        "invert = true".to_owned(),
        "frame = true".to_owned(),
        "ttl-ms = 1".to_owned(),
        "when = 'cpu is even'".to_owned(),
    ];
    keys.extend(others.into_iter().filter(|_| random.u8(..5) == 0));
    if random.u8(..4) == 0 {
        "'{{ host }}'".to_owned()
    } else {
        format!("{{ {} }}", keys.join(", "))
    }
}

fn any_file(random: &mut Rng) -> String {
    let mut file = String::new();
    let most_in_row = random.usize(1..=8);
    for number in 0..random.usize(1..=10) {
        let name = pick(random, &["home", "main", "a.1"]);
        file += &format!("[page.'{name}-{number}']\n");
        if random.u8(..3) == 0 {
            file += &format!("font = '{}'\n", pick(random, &FONTS));
        }

        if random.u8(..3) == 0 {
            file += &format!("title = {}\n", any_row(random, 2, 1));
        }

        let count = random.usize(1..=8 / most_in_row);
        let rows: Vec<String> = (0..count).map(|_| any_row(random, most_in_row, 0)).collect();
        file += &format!("rows = [{}]\n", rows.join(",\n"));
    }
    file
}

#[test]
fn no_display_refuses_a_valid_file() {
    let mut random = Rng::with_seed(7);
    for _ in 0..150 {
        let geometry = if random.bool() { any_cells(&mut random) } else { any_dots(&mut random) };
        let mut rig = Rig::new(geometry, &any_file(&mut random));

        for _ in 0..4 {
            rig.set("host", "1.2 x北".repeat(random.usize(..12))).set("cpu", random.i64(-5..2000));
            rig.after(5.0).picture();
            rig.board.sheets().for_each(assert_no_overlap);
        }
    }
}

/// The rule of a title and the backdrop of an inverted part have layers of their own.
fn assert_no_overlap(sheet: &Sheet) {
    let regions = sheet.regions.iter().map(|region| &region.definition);
    let on_one_layer = regions.filter(|definition| !definition.options.contains_key("layer"));
    let areas: Vec<[u32; 4]> = on_one_layer.map(|definition| definition.placement).collect();

    for (place, one) in areas.iter().enumerate() {
        for other in &areas[..place] {
            let is_apart = |axis: usize| {
                one[axis] + one[axis + 2] <= other[axis]
                    || other[axis] + other[axis + 2] <= one[axis]
            };
            assert!(is_apart(0) || is_apart(1), "{one:?} is on {other:?}");
        }
    }
}

#[test]
fn a_warning_gets_through_however_many_pages_come_before_it() {
    let mut random = Rng::with_seed(8);
    for _ in 0..40 {
        let rows = vec!["'a'"; random.usize(1..8)].join(", ");
        let mut file: String =
            (0..15).map(|number| format!("page.p{number}.rows = [{rows}]\n")).collect();
        file += "page.hot = { when = 'temperature > 70', priority = 1, rows = ['Hot'] }";

        let mut rig = Rig::new(any_cells(&mut random), &file);
        rig.set("temperature", "70").update();
        assert!(!rig.after(random.f64() * 60.0).picture().lines[0].starts_with("Hot"));
        assert!(rig.set("temperature", "70.5").picture().lines[0].starts_with("Hot"));
    }
}

fn word(random: &mut Rng, letters: std::ops::RangeInclusive<char>, length: usize) -> String {
    (0..length).map(|_| random.char(letters.clone())).collect()
}

/// Each label is one capital, so it is clear which of them a screen shows.
#[test]
fn the_end_of_every_value_comes_into_view_on_the_page_of_its_label() {
    let mut random = Rng::with_seed(9);
    for _ in 0..40 {
        let mut unseen = Vec::new();
        let mut file = "page.other.rows = ['-']\npage.home.rows = [".to_owned();
        for label in ('A'..='E').take(random.usize(1..=5)) {
            let length = random.usize(1..30);
            let letters = if random.bool() { 'a'..='z' } else { '0'..='9' };
            let value = word(&mut random, letters, length) + "!";
            let meter = pick(&mut random, &["", "{ bar = '0' }, "]);
            file += &format!("['{label}', {meter}'{value}'],");
            unseen.push((label, value[value.len().saturating_sub(3)..].to_owned()));
        }

        let mut rig = Rig::new(any_cells(&mut random), &(file.clone() + "]"));
        for _ in 0..800 {
            let screen = rig.after(0.1).picture().lines.join("\n");
            unseen.retain(|(label, end)| !screen.contains(*label) || !screen.contains(end));
            if unseen.is_empty() {
                break;
            }
        }
        assert_eq!(unseen, [], "{file} on {:?}", rig.board.screen.geometry);
    }
}

#[test]
fn a_row_is_never_parted_by_a_page_break() {
    let mut random = Rng::with_seed(10);
    for _ in 0..100 {
        let row = |random: &mut Rng| {
            format!("['{}', {{ bar = 'cpu' }}, '{{{{ cpu }}}}%']", "W".repeat(random.usize(1..12)))
        };
        let rows: Vec<String> = (0..random.usize(1..8)).map(|_| row(&mut random)).collect();
        let mut rig =
            Rig::new(any_dots(&mut random), &format!("page.home.rows = [{}]", rows.join(",")));
        rig.set("cpu", random.i64(0..=100)).update();

        let sizes: Vec<usize> = rig.board.sheets().map(|sheet| sheet.regions.len()).collect();
        let meters_of = |sheet: &Sheet| {
            sheet.regions.iter().filter(|region| matches!(region.shown, Shown::Bar(_))).count()
        };
        let texts_of = |sheet: &Sheet| {
            let texts = sheet.regions.iter().map(|region| match &region.shown {
                Shown::Text(text) => text.clone(),
                _ => String::new(),
            });
            texts.collect::<Vec<_>>().join(" ")
        };

        for sheet in rig.board.sheets() {
            let labels =
                texts_of(sheet).split_whitespace().filter(|word| word.starts_with('W')).count();
            assert_eq!(labels, texts_of(sheet).matches('%').count(), "{sizes:?}");
            assert!(meters_of(sheet) <= labels, "{sizes:?}");
        }
    }
}
