//! Random calls, valid and not, from three users.

use fastrand::Rng;
use lcdbus_content::base::Result;
use lcdbus_content::scene::Content;

use crate::stage::{Stage, options, user};

const ALPHABETS: [&str; 6] = [
    "abcdefghij KLMNOP 0123456789 :.-",
    "äöüßéèçñÅøłž\\~`€°µ£¥ ",
    "ЖжДдЯяПрАВΩλφβ ",
    "✓✗♥▶⚠→←█▃…★☺@@@@ ",
    "北😀\u{301}\u{200d}\n\t\u{1b}ｱ🇩🇪 e",
    "שלום لاسم(1)\u{64e}\u{200c}ボーภ\u{e49} ",
];

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

pub fn text(rng: &mut Rng) -> String {
    let alphabet: Vec<char> =
        pick(rng, &ALPHABETS).chars().chain(pick(rng, &ALPHABETS).chars()).collect();
    (0..rng.usize(..90)).map(|_| alphabet[rng.usize(..alphabet.len())]).collect()
}

fn define_region(stage: &mut Stage, rng: &mut Rng, name: &str) -> Result {
    let geometry = stage.scene.geometry;
    let in_dots = geometry.has_dots() && rng.bool();
    let (across, down) = if in_dots {
        (geometry.width, geometry.height)
    } else {
        (geometry.columns(), geometry.rows())
    };

    let column = rng.usize(..across);
    let row = rng.usize(..down);
    let placement = [column, row, rng.usize(1..=across - column), rng.usize(1..=down - row)]
        .map(|number| number as u32);

    let words = [
        if in_dots { "unit=dots" } else { "" },
        pick(rng, &["", "align=center", "align=right", "align=split", "align=columns"]),
        pick(rng, &["", "overflow=wrap", "overflow=scroll", "overflow=ellipsis"]),
        pick(rng, &["", "", "layer=1", "layer=-1"]),
        pick(rng, &["", "", "", "blink=true", "ttl-ms=700", "page=*", "page=second", "bound=true"]),
        pick(
            rng,
            &[
                "",
                "",
                "",
                "",
                "font=big",
                "font=6x8",
                "font=20x40",
                "invert=true",
                "frame=true",
                "font=sans-12",
                "font=sans-21-bold",
                "font=fixed",
                "stretch=true",
            ],
        ),
    ];
    stage.define(name, placement, &words.join(" "))
}

pub fn call(stage: &mut Stage, rng: &mut Rng) -> Result {
    let owner = rng.u32(..3);
    stage.caller = user(owner);
    let own = format!("{owner}{}", rng.u8(..2));
    let region = pick(rng, &["screen", "line0", "line1", &own, &own, &own]);
    let caller = &stage.caller.clone();
    let now = stage.now;

    match rng.u8(..32) {
        0..=9 => stage.set(region, Content::text(&text(rng))),
        10..=11 => {
            let words = [
                pick(rng, &["", "cursor=block", "cursor=blinking", "cursor=underline cursor-at=3"]),
                pick(rng, &["", "overflow=scroll scroll-ms=50", "overflow=wrap", "align=right"]),
            ];
            stage.text_with(region, &text(rng), &words.join(" "))
        }
        12..=17 => define_region(stage, rng, &own),
        18..=19 => stage.set(region, Content::bar(rng.f64_inclusive() * 1.2 - 0.1)),
        20 => stage.set(
            region,
            Content::graph(&(0..rng.usize(..300)).map(|_| rng.f64_inclusive()).collect::<Vec<_>>()),
        ),
        21..=22 => {
            let width = rng.u32(..24);
            let height = rng.u32(..17);
            let bits: Vec<u8> = (0..width.div_ceil(8) * height).map(|_| rng.u8(..)).collect();
            stage.scene.set_image(caller, region, (width, height), &bits, now)
        }
        23..=25 => {
            let (width, height) =
                [(5, 8), (16, 16), (16, 16), (rng.u32(1..=16), rng.usize(1..=32))][rng.usize(..4)];
            let rows: Vec<u16> = (0..height).map(|_| rng.u32(..1 << width) as u16).collect();
            stage.scene.define_glyph(caller, pick(rng, &["@", "★", "☺", "a", "✓"]), width, &rows)
        }
        26 => stage.scene.remove_region(caller, &own),
        27 => stage
            .scene
            .show_message(
                caller,
                &text(rng),
                rng.u32(1..300),
                &options(pick(rng, &["", "blink=true"])),
                now,
            )
            .map(drop),
        28 => stage.scene.define_page(caller, "second", &options("dwell-ms=300")),
        29 if rng.bool() => stage.scene.levels.set_backlight(rng.u32(..3), now),
        29 => stage.scene.levels.set_contrast(rng.u32(..=110)),
        30 => {
            stage.scene.levels.set_power(rng.u8(..3) > 0 || !stage.scene.levels.power, now);
            Ok(())
        }
        _ => {
            stage.scene.clear(caller, now);
            Ok(())
        }
    }
}
