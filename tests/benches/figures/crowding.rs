//! What one client's content costs the daemon and the other clients.

use std::time::{Duration, Instant};

use lcdbus::menu::{Item, Text};
use lcdbus::{Area, Display, Image, MessageOptions, Overflow, PageOptions, RegionOptions, Unit};
use lcdbus_tests::{Bench, Bus, display};

use crate::{connect, milliseconds};

const REGIONS_OF_A_USER: u32 = 256;
const SPAN: Duration = Duration::from_secs(3);

/// 4 KiB of `alphabet`, in a different order for each `seed`.
fn text(alphabet: &[char], seed: u32, line_length: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(seed.into());
    let mut text = String::new();
    for count in 1.. {
        if text.len() > 4092 {
            break;
        }
        text.push(if count % line_length == 0 {
            '\n'
        } else {
            alphabet[rng.usize(..alphabet.len())]
        });
    }
    text
}

/// Each region leaves a part of all the earlier ones in view, and is as large as that allows.
fn staircase(index: u32, (across, down): (u32, u32)) -> Area {
    let column = index % across;
    let row = index / across % down;
    Area::new(column, row, across - column, down - row)
}

#[derive(Clone, Copy, Debug)]
enum Load {
    Scroll(&'static str),
    Wrap(&'static str),
    Images,
    Graphs,
}

/// Uses up every allowance of the user behind `lcd`.
async fn fill(lcd: &Display, user: u32, load: Load, alphabet: &[char]) {
    let status = lcd.status().await.unwrap();
    let has_dots = status.has("dots");
    let (glyph_width, glyph_height) = if has_dots { (16, 32) } else { (5, 8) };

    for index in 0..256 {
        let character = char::from_u32(0xe000 + index).unwrap().to_string();
        let rows: Vec<u16> =
            (0..glyph_height).map(|row| (index >> (row % 8)) as u16 & 0x1f).collect();
        lcd.define_glyph(&character, glyph_width, &rows).await.unwrap();
    }

    for index in 0..32 {
        lcd.define_page(&format!("{user}.{index}"), &PageOptions::new()).await.unwrap();
        let brief = Some(Duration::from_millis(20));
        lcd.show_message(&text(alphabet, index, usize::MAX), brief, &MessageOptions::new())
            .await
            .unwrap();
    }

    for index in user * REGIONS_OF_A_USER..(user + 1) * REGIONS_OF_A_USER {
        let mut options = RegionOptions::new().blink(true).layer(index.into());
        let mut area = staircase(index, (status.columns, status.rows));
        if has_dots {
            options = options.unit(Unit::Dots);
            // The steps end where the largest font still fits.
            let column = index % 200;
            let row = index / 200 * 16 + index % 200 / 13;
            area = Area::new(column, row, 240 - column, 128 - row);
        }

        options = match load {
            Load::Scroll(font) => options.overflow(Overflow::Scroll).font(font),
            Load::Wrap(font) => options.overflow(Overflow::Wrap).font(font),
            Load::Images | Load::Graphs => options,
        };

        let name = index.to_string();
        lcd.define_region(&name, area, &options).await.unwrap();
        match load {
            Load::Scroll(_) => lcd.set_text(&name, &text(alphabet, index, 80)).await,
            Load::Wrap(_) => lcd.set_text(&name, &text(alphabet, index, usize::MAX)).await,
            Load::Graphs => lcd.set_graph(&name, &[0.9; 1024]).await,
            Load::Images => {
                let image =
                    Image::from_fn(area.columns as u16, area.rows as u16, |x, y| x % 2 == y % 2);
                lcd.set_image(&name, &image).await
            }
        }
        .unwrap();
    }
}

/// The bus takes a connection's user from the process as it connects, so this needs root.
async fn connect_as(bus: &Bus, user: u32) -> Display {
    let stream = {
        nix::unistd::seteuid(user.into()).expect("two users need root");
        let stream = std::os::unix::net::UnixStream::connect(bus.file("bus"));
        nix::unistd::seteuid(0.into()).unwrap();
        stream.unwrap()
    };
    let connection = zbus::connection::Builder::unix_stream(stream).user_id(user).build().await;
    Display::on_connection(&connection.unwrap(), None).await.unwrap()
}

async fn longest_wait(module: &str, load: Load, alphabet: &[char]) -> Duration {
    let bench = Bench::on(Bus::for_all_users(), &display("main", module, ""));
    for (index, user) in [(0, 1), (1, 2)] {
        fill(&connect_as(&bench.bus, user).await, index, load, alphabet).await;
    }
    quiet_clients_wait(&bench).await
}

/// Each item has the longest texts that it may, and one of the users lists them without a pause.
async fn longest_wait_beside_menus() -> Duration {
    let bench = Bench::on(Bus::for_all_users(), &display("main", "AGM240128W-601", ""));
    let label = "é".repeat(128);
    let alphabet = String::from_iter(('一'..).take(341));
    let value: String = alphabet.chars().take(256).collect();
    let choices: Vec<String> = (0..256).map(|number| format!("{number:16}")).collect();
    let mut lister = None;

    for user in [1, 2] {
        let lcd = lister.insert(connect_as(&bench.bus, user).await);
        for index in 0..512 {
            let text = Text::new().alphabet(&alphabet).max_length(256).value(&value);
            let item = if index < 16 {
                Item::new("choice").with("choices", choices.clone())
            } else {
                text.into()
            };
            let path = format!("{user}{index:063}");
            lcd.define_menu_item(&path, item.with("label", label.as_str())).await.unwrap();
        }
        lcd.open_menu("").await.unwrap();
    }

    let connection = lister.unwrap().proxy().inner().connection().clone();
    let listing = tokio::spawn(async move {
        let name = Some("io.lcdbus1");
        let interface = Some("io.lcdbus1.Display");
        // The reply is not decoded, since that would hold up the quiet client in this process.
        while connection
            .call_method(name, "/io/lcdbus1/main", interface, "ListMenuItems", &())
            .await
            .is_ok()
        {}
    });

    let wait = quiet_clients_wait(&bench).await;
    listing.abort();
    wait
}

async fn quiet_clients_wait(bench: &Bench) -> Duration {
    let quiet = connect(&bench.bus).await;
    let end = Instant::now() + SPAN;
    let mut longest = Duration::ZERO;
    while Instant::now() < end {
        let began = Instant::now();
        quiet.set_text("line0", "quiet").await.unwrap();
        longest = longest.max(began.elapsed());
        tokio::time::sleep(Duration::from_millis(3)).await;
    }
    longest
}

pub async fn allowances() {
    println!("Longest wait for a reply in {SPAN:?}, with every allowance of two users filled");
    if !nix::unistd::geteuid().is_root() {
        return println!("  left out, since it needs root");
    }

    println!(
        "  menu items, listed all the while: {}",
        milliseconds(longest_wait_beside_menus().await)
    );

    let alphabets: [(&str, Vec<char>); 6] = [
        ("Latin", ('!'..='~').collect()),
        ("Cyrillic", ('А'..='я').collect()),
        ("Han", ('一'..='龥').collect()),
        ("Arabic", ('\u{621}'..='\u{652}').chain(" (1)a".chars()).collect()),
        ("variants", ('𝐀'..='𝑔').collect()),
        ("own glyphs", ('\u{e000}'..='\u{e0ff}').collect()),
    ];

    let on_cells = [Load::Scroll(""), Load::Wrap("")];
    let on_dots = [
        Load::Scroll("6x8"),
        Load::Wrap("6x8"),
        Load::Scroll("8x16"),
        Load::Wrap("big"),
        Load::Scroll("40x80"),
    ];

    for (module, text_loads, others) in [
        ("AGM2004A-802", &on_cells[..], &[Load::Graphs][..]),
        ("AGM240128W-601", &on_dots, &[Load::Graphs, Load::Images]),
    ] {
        let texts = text_loads
            .iter()
            .flat_map(|load| alphabets.iter().map(move |alphabet| (load, alphabet)));
        for (&load, (name, alphabet)) in
            texts.chain(others.iter().map(|load| (load, &alphabets[0])))
        {
            let wait = milliseconds(longest_wait(module, load, alphabet).await);
            println!("  {module:15} {:16} {name:10} {wait:>10}", format!("{load:?}"));
        }
    }
}
