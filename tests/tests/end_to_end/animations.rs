//! An animation follows its region through reloads and restarts.

use image::codecs::gif::GifEncoder;
use image::{Rgba, RgbaImage};
use lcdbus_tests::{Bench, Process, display};

use crate::{AGM2004, ST7920, UC1608};

fn play(bench: &Bench, region: &str, frames: [RgbaImage; 2]) -> Process {
    let file = std::fs::File::create(bench.bus.file("moving.gif")).unwrap();
    GifEncoder::new(file).encode_frames(frames.map(image::Frame::new)).unwrap();
    bench.bus.lcdctl(&["image", region, "moving.gif", "--animate", "--threshold"])
}

/// A square whose left half is black, and then its top left quarter.
fn halves() -> [RgbaImage; 2] {
    let ink = |is_ink| Rgba(if is_ink { [0, 0, 0, 255] } else { [0; 4] });
    [8, 4].map(|rows| RgbaImage::from_fn(8, 8, |x, y| ink(x < 4 && y < rows)))
}

/// Waits for both frames of `halves`, with `size` dots to a side.
#[track_caller]
fn plays_at(bench: &Bench, size: usize) {
    for driven in [size * size / 2, size * size / 4] {
        bench.frame("main", |frame| frame.dots().concat().matches('#').count() == driven);
    }
}

fn reload(bench: &mut Bench, module: &str) {
    bench.bus.configure(display("main", module, ""));
    bench.daemon.signal("HUP");
}

#[test]
fn an_animation_is_fitted_to_the_display_as_it_now_is() {
    let mut bench = Bench::with(UC1608, "");
    let mut player = play(&bench, "screen", halves());
    plays_at(&bench, 128);

    reload(&mut bench, ST7920);
    plays_at(&bench, 32);
    reload(&mut bench, UC1608);
    plays_at(&bench, 128);

    bench.bus.configure(display("main", ST7920, ""));
    bench.restart("TERM");
    plays_at(&bench, 32);

    player.signal("INT").succeeds();
    assert_eq!(player.errors(), "");
}

#[test]
fn an_animation_waits_for_a_region_that_is_gone() {
    let bench = Bench::with(UC1608, "");
    bench.lcdctl("region define icon 0 0 16 16 --unit dots");
    let player = play(&bench, "icon", halves());
    plays_at(&bench, 16);

    bench.lcdctl("region remove icon");
    player.says("is gone");
    bench.lcdctl("region define icon 0 0 24 24 --unit dots");
    plays_at(&bench, 24);
    assert_eq!(player.errors(), "lcdctl: region \"icon\" is gone; waiting for it\n");
}

#[test]
fn an_animation_ends_with_the_reason_if_the_new_module_cannot_show_it() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut noise = |_, _| Rgba([0, 0, 0, if random.bool() { 255 } else { 0 }]);
    let frames = [(); 2].map(|()| RgbaImage::from_fn(100, 32, &mut noise));

    let mut bench = Bench::with(ST7920, "");
    let mut player = play(&bench, "screen", frames);
    bench.frame("main", |frame| frame.dots().concat().matches('#').count() > 1400);

    reload(&mut bench, AGM2004);
    let reason = player.fails(1);
    assert!(reason.contains("a character module holds 8"), "{reason}");
}
