//! Large pictures show within 200 MiB of memory, or are refused by their headers.

use std::io::Write;

use lcdbus_tests::{Bench, eventually};

use crate::UC1608;

/// The headers of a JPEG. Each byte of `sampling` has the blocks of a colour across and down.
fn jpeg(frame_marker: u8, side: u16, sampling: &[u8]) -> Vec<u8> {
    let segment = |marker, content: Vec<u8>| {
        [vec![0xff, marker, 0, content.len() as u8 + 2], content].concat()
    };
    // One code of one bit, for no change and for the end of a block.
    let codes = |class| segment(0xc4, [&[class, 1][..], &[0; 16]].concat());

    let [high, low] = side.to_be_bytes();
    let mut frame = vec![8, high, low, high, low, sampling.len() as u8];
    let mut scan = vec![sampling.len() as u8];
    for (colour, &blocks) in (1..).zip(sampling) {
        frame.extend([colour, blocks, 0]);
        scan.extend([colour, 0]);
    }
    scan.extend([0, 63, 0]);

    let steps = segment(0xdb, [&[0][..], &[1; 64]].concat());
    let frame = segment(frame_marker, frame);
    [vec![0xff, 0xd8], steps, frame, codes(0), codes(0x10), segment(0xda, scan)].concat()
}

/// The headers of a PNG.
fn png(width: u32, height: u32, frames: u32) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_animated(frames, 0).unwrap();
    encoder.write_header().unwrap().write_chunk(png::chunk::IDAT, &[0]).unwrap();
    file
}

/// Each frame has one pixel.
fn gif(side: u16, frames: usize) -> Vec<u8> {
    let frame = b",\0\0\0\0\x01\0\x01\0\0\x02\x02\x44\x01\0";
    let sides = side.to_le_bytes().repeat(2);
    [b"GIF89a", &sides[..], b"\x80\0\0\0\0\0\xff\xff\xff", &frame.repeat(frames), b";"].concat()
}

/// The headers of a lossless WebP.
fn webp(side: u32) -> Vec<u8> {
    let sides = ((side - 1) << 14) | (side - 1);
    [&b"RIFF\x12\0\0\0WEBPVP8L\x06\0\0\0\x2f"[..], &sides.to_le_bytes(), &[0]].concat()
}

/// The headers of a BMP with 24 bits to a pixel.
fn bmp(side: u32) -> Vec<u8> {
    let fields = [0, 0, 54, 40, side, side, 0x18_0001, 0, 0, 0, 0, 0, 0];
    [b"BM", fields.map(u32::to_le_bytes).as_flattened()].concat()
}

#[test]
fn what_would_take_too_much_is_refused_by_its_headers() {
    let bench = Bench::with(UC1608, "");
    let xbm = [b"#define a_width 8\n".to_vec(), vec![b' '; 8 << 20]].concat();

    for (file, reason) in [
        (
            jpeg(0xc2, 8000, &[0x11; 3]),
            "this progressive JPEG needs 367 MiB of memory to decode, and the limit is 170 MiB; \
             scale it down first, or save it as a baseline JPEG",
        ),
        (jpeg(0xc2, 8000, &[0x22, 0x11, 0x11]), "progressive JPEG needs 184 MiB"),
        (jpeg(0xc2, 5000, &[0x11; 4]), "progressive JPEG needs 191 MiB"),
        (webp(5000), "this WebP needs 191 MiB"),
        (bmp(8000), "this BMP needs 184 MiB"),
        (b"P6 8000 8000 65535\n".to_vec(), "this PNM needs 367 MiB"),
        (xbm, "the limit for an XBM file is 8 MiB"),
        (png(65_000_000, 1, 1), "65000000 pixels wide, and the limit for a PNG is 1000000"),
        (png(4000, 4000, 2), "this animation needs 428 MiB"),
        (gif(4000, 2), "this animation needs 199 MiB"),
        (gif(1, 2001), "the limit is 2000 frames"),
        (gif(1000, 501), "500 megapixels in all"),
    ] {
        let said = bench.bus.lcdctl(&["image", "screen", "--animate", "-"]).feed(file).fails(1);
        assert!(said.contains(reason), "{said}");
    }
}

#[test]
fn a_photograph_of_64_megapixels_shows_within_200_mib() {
    let bench = Bench::with(UC1608, "");
    let mut file = std::fs::File::create(bench.bus.file("grey.jpg")).unwrap();
    file.write_all(&jpeg(0xc0, 8000, &[0x22, 0x11, 0x11])).unwrap();
    // Two bits for each block make an even grey.
    file.write_all(&vec![0; 500 * 500 * 6 / 4]).unwrap();
    file.write_all(&[0xff, 0xd9]).unwrap();
    file.set_len(32 << 20).unwrap();

    // Status pages keep running, so the peak can still be read when the picture shows.
    std::fs::write(bench.bus.file("pages.toml"), "[page.photo]\nrows = [{ image = 'grey.jpg' }]")
        .unwrap();
    let lcdctl = bench.bus.lcdctl(&["page", "run", "pages.toml"]);
    eventually(|| {
        let regions = bench.lcdctl("region list");
        if regions.contains("image") { Ok(()) } else { Err(regions + &lcdctl.errors()) }
    });

    let peak = lcdctl.memory("VmHWM");
    assert!(peak < 200 << 10, "{peak} KiB");
}
